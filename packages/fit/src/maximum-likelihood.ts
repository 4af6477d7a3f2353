import { checkOptions, is } from "@arcopt/core";
import { DATA_RULES, type DataOptions, observe } from "./data/observations.js";
import { Table } from "./data/table.js";
import { AT_ONCE, type Runner, runNow, type Work } from "./evaluation/work.js";
import type { AnyName, LikelihoodResult } from "./inference/results.js";
import { type Likelihood, maximize } from "./likelihood/maximize.js";
import { type WholeLikelihood, wholeModel } from "./likelihood/whole.js";
import { FormulaTerm } from "./models/formula-term.js";
import type { RowFunction } from "./models/function-term.js";
import { readRowModel } from "./models/row-model.js";
import { readingsOf } from "./models/term.js";
import {
  type FormulaParameterOptions,
  GivenParameters,
  PARAMETER_RULES,
  type ParameterOptions,
} from "./parameters/options.js";
import { SOLVER_RULES, type SolverOptions } from "./solving/solve.js";
import { startOfDensity } from "./start/start.js";

export interface DensityOptions<Name extends string, Answer = number> extends DataOptions {
  /** The logarithm of one row's density or probability: a formula such as `"log(dnorm(x, mean, sd))"`, or a function. */
  logDensity: string | RowFunction<Name, Answer>;
  logLikelihood?: undefined;
}

export interface WholeOptions<Whole> {
  /**
   * The whole log-likelihood: a function of the parameters by name, or an objective. An objective's `x` is in the order
   * of its `variables`, if it has them as a formula does, and else in the order of `start`, then of `fixed`.
   */
  logLikelihood: Whole;
  /** The size of the sample, which `bic` needs. */
  observations?: number;
  logDensity?: undefined;
}

export type LikelihoodOptions<Name extends string = string, Fixed extends string = never> = ParameterOptions<
  Name,
  Fixed
> &
  SolverOptions &
  (DensityOptions<NoInfer<Name | Fixed>> | WholeOptions<WholeLikelihood<NoInfer<Name | Fixed>>>);

/** The options for a log-density that is a formula, which needs no start. */
export interface FormulaLikelihoodOptions<Name extends string = string, Fixed extends string = never>
  extends FormulaParameterOptions<Name, Fixed>,
    DataOptions,
    SolverOptions {
  /** The logarithm of one row's density or probability, such as `"dpois(y, exp(a + b * x), log = TRUE)"`. */
  logDensity: string;
  logLikelihood?: undefined;
}

export type AnyLikelihoodOptions = FormulaLikelihoodOptions<string, string> | LikelihoodOptions<string, string>;

const RULES = { logDensity: null, logLikelihood: null, ...PARAMETER_RULES, ...SOLVER_RULES };

export function likelihoodRules(options: { logLikelihood?: unknown } | undefined): object {
  return { ...RULES, ...(options?.logLikelihood === undefined ? DATA_RULES : { observations: is.positive }) };
}

/** Maximizes a log-likelihood. The standard errors come from the observed information. */
export function maximumLikelihood<Name extends string, Fixed extends string = never>(
  options: FormulaLikelihoodOptions<Name, Fixed>,
): LikelihoodResult<Name | Fixed, AnyName<Name | Fixed>>;
export function maximumLikelihood<Name extends string, Fixed extends string = never>(
  options: LikelihoodOptions<Name, Fixed>,
): LikelihoodResult<Name | Fixed>;
export function maximumLikelihood(options: AnyLikelihoodOptions): LikelihoodResult {
  checkOptions("maximumLikelihood", options as object, likelihoodRules(options));
  return runNow(fitLikelihood(options, AT_ONCE));
}

export function* fitLikelihood(options: AnyLikelihoodOptions, runner: Runner): Work<LikelihoodResult> {
  if ((options.logDensity === undefined) === (options.logLikelihood === undefined)) {
    throw new TypeError("maximumLikelihood needs either logDensity with data, or logLikelihood.");
  }
  if (options.logDensity !== undefined) return yield* fitDensity(options, runner);
  const { logLikelihood, observations = NaN } = options;
  const likelihood: Likelihood = {
    parameters: new GivenParameters(options).ofFunction(),
    modelOf: (choice) => wholeModel(logLikelihood, choice),
    weights: Float64Array.of(1),
    observations,
    omitted: [],
  };
  return yield* maximize(likelihood, options, runner);
}

function* fitDensity(
  options: DensityOptions<string> & FormulaParameterOptions<string, string> & SolverOptions,
  runner: Runner,
): Work<LikelihoodResult> {
  const table = new Table(options.data);
  const model = yield* readRowModel("logDensity", options.logDensity, table, options, runner);
  const { term } = model;
  if (model.left) throw new RangeError('logDensity has no left side. Write it as in "log(dnorm(y, mean, sd))".');
  const rows = observe(table, readingsOf(term, table), options);
  const given = model.parametersOn(rows);
  const likelihood: Likelihood = {
    ...rows,
    parameters: term instanceof FormulaTerm ? startOfDensity(term, rows, given, options) : given,
    modelOf: (choice) => term.bind(rows, choice),
    observations: rows.weights.reduce((sum, weight) => sum + weight),
  };
  const result = yield* maximize(likelihood, options, runner);
  model.review(result);
  return result;
}
