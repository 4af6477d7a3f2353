import { checkOptions, describe, type LinAlg, type Objective } from "@arcopt/core";
import { DATA_RULES, type DataOptions, observe } from "./data/observations.js";
import { Table } from "./data/table.js";
import { inexactHessian } from "./differences/inexact.js";
import { type Estimates, estimatesOf, insideBounds, Uncertainty } from "./inference/estimates.js";
import { omissions } from "./inference/summary.js";
import { readColumns } from "./models/answers.js";
import { callbackModel, type Model, remembering, weightedSum } from "./models/model.js";
import { formulaTerms, functionTerm, type RowFunction, sourcesOf, strictly } from "./models/terms.js";
import { type Named, PARAMETER_RULES, type ParameterOptions, Parameters } from "./parameters/parameters.js";
import { diagnose } from "./solving/diagnosis.js";
import { backendOf, SOLVER_RULES, type SolverOptions, solve } from "./solving/solve.js";

interface DensityOptions<Name extends string> extends DataOptions {
  /** The logarithm of one row's density or probability: a formula such as `"log(dnorm(x, mean, sd))"`, or a function. */
  logDensity: string | RowFunction<Name>;
  logLikelihood?: undefined;
}

interface WholeOptions<Name extends string> {
  /**
   * The whole log-likelihood: a function of the parameters by name, or an objective. An objective's `x` is in the order
   * of its `variables`, if it has them as a formula does, and else in the order of `start`, then of `fixed`.
   */
  logLikelihood: ((parameters: Readonly<Named<Name>>) => number) | (Objective & { variables?: readonly string[] });
  logDensity?: undefined;
}

export type LikelihoodOptions<Name extends string = string, Fixed extends string = never> = ParameterOptions<
  Name,
  Fixed
> &
  SolverOptions &
  (DensityOptions<NoInfer<Name | Fixed>> | WholeOptions<NoInfer<Name | Fixed>>);

export interface LikelihoodResult<Name extends string = string> extends Estimates<Name> {
  /** The rows that took no part, counting from 0. */
  omitted: number[];
}

/** The log-likelihood is the weighted sum of the model's rows. */
interface Likelihood {
  readonly model: Model;
  readonly weights: Float64Array;
  readonly omitted: number[];
  readonly placeOf?: (row: number) => number;
}

const RULES = { logDensity: null, logLikelihood: null, ...PARAMETER_RULES, ...SOLVER_RULES };

/** Maximizes a log-likelihood. The standard errors come from the observed information. */
export function maximumLikelihood<Name extends string, Fixed extends string = never>(
  options: LikelihoodOptions<Name, Fixed>,
): LikelihoodResult<Name | Fixed> {
  checkOptions(
    "maximumLikelihood",
    options as object,
    options?.logLikelihood === undefined ? { ...RULES, ...DATA_RULES } : RULES,
  );
  if ((options.logDensity === undefined) === (options.logLikelihood === undefined)) {
    throw new TypeError("maximumLikelihood needs either logDensity with data, or logLikelihood.");
  }
  const parameters = new Parameters(options);
  const { model, weights, omitted, placeOf } =
    options.logDensity === undefined
      ? wholeLikelihood(options.logLikelihood, parameters)
      : rowLikelihood(options, parameters);

  const negatives = weights.map((weight) => -weight);
  const sums = (x: Float64Array, order: 0 | 1) => {
    const totals = new Float64Array(1 + order * x.length);
    model.scan(x, order, (blocks, first, count) => {
      for (let k = 0; k < totals.length; k++) totals[k] += weightedSum(blocks[k], negatives, first, count);
    });
    return totals;
  };
  const hessian = remembering((x) => model.hessian(x, negatives));
  const objective = {
    f: (x: Float64Array) => sums(x, 0)[0],
    gradient: (x: Float64Array) => sums(x, 1).subarray(1),
    hessian,
  };
  const parts = { curvature: inexactHessian(model.errors[1]) };
  const result = diagnose(solve(objective, parameters, options, parts), { objective, model, parameters, placeOf });

  const inside = insideBounds(result.x, parameters);
  const uncertainty = Number.isFinite(result.f)
    ? uncertaintyOf(hessian(result.x), parameters.free.length, inside, model.errors[1], backendOf(options))
    : undefined;
  const estimates = estimatesOf(result, parameters, {
    uncertainty,
    variance: 1,
    degrees: Infinity,
    logLikelihood: -result.f,
    estimated: uncertainty?.rank ?? inside.length,
    notes: omissions(omitted),
  });
  return { ...(estimates as Estimates<Name | Fixed>), omitted };
}

/** Scaling to a unit diagonal makes the rank independent of the parameters' units. */
function uncertaintyOf(
  hessian: Float64Array,
  n: number,
  inside: number[],
  error: number,
  linalg: LinAlg,
): Uncertainty | undefined {
  const scale = inside.map((j) => Math.sqrt(Math.abs(hessian[j * n + j])) || 1);
  const scaled = Float64Array.from(
    inside.flatMap((j, p) => inside.map((k, q) => hessian[j * n + k] / scale[p] / scale[q])),
  );
  if (!scaled.every(Number.isFinite)) return undefined;
  // Along a curved ridge the Hessian is singular only as nearly as the gradient is zero, however exact it is.
  return new Uncertainty({ ...linalg.eig(scaled, inside.length), inside, scale, tolerance: Math.max(error, 1e-9) });
}

function rowLikelihood(options: DensityOptions<string>, parameters: Parameters): Likelihood {
  const { logDensity } = options;
  const table = new Table(options.data);
  const { response, term } =
    typeof logDensity === "string"
      ? formulaTerms(logDensity, table, parameters)
      : { response: undefined, term: functionTerm("logDensity", logDensity, table, parameters) };
  if (response) throw new RangeError('logDensity has no left side. Write it as in "log(dnorm(y, mean, sd))".');
  const observations = observe(table, sourcesOf(term, table), options);
  return { ...observations, model: term.bind(observations.columns, observations.rows) };
}

function wholeLikelihood(given: WholeOptions<string>["logLikelihood"], parameters: Parameters): Likelihood {
  const whole = { weights: Float64Array.of(1), omitted: [] };
  const single = (value: unknown) => {
    if (typeof value === "number") return Float64Array.of(value);
    throw new TypeError(`logLikelihood must give a number, not ${describe(value)}.`);
  };
  if (typeof given === "function") {
    return {
      ...whole,
      model: callbackModel({ values: (x) => single(given(strictly(parameters.named(x)))) }, 1, parameters),
    };
  }
  if (typeof given?.f !== "function") {
    throw new TypeError(`logLikelihood must be a function, or an objective with f, not ${describe(given)}.`);
  }
  const names = given.variables ?? parameters.names;
  if (names.length !== parameters.names.length || !names.every((name) => parameters.names.includes(name))) {
    throw new RangeError(
      `logLikelihood has the variables ${names.join(", ")}, but the parameters are ${parameters.names.join(", ")}.`,
    );
  }
  const n = names.length;
  const pointOf = (x: Float64Array) => {
    const named = parameters.named(x);
    return Float64Array.from(names, (name) => named[name]);
  };
  const derivative = (callback: "gradient" | "hessian", x: Float64Array, rows: number) => {
    const out = new Float64Array(rows * n);
    return readColumns(callback, given[callback]?.(pointOf(x), out) ?? out, rows, names, parameters.free);
  };
  const jacobian = given.gradient && ((x: Float64Array) => derivative("gradient", x, 1));
  const model = callbackModel({ values: (x) => single(given.f(pointOf(x))), jacobian }, 1, parameters);
  if (!given.hessian) return { ...whole, model };
  const places = parameters.free.map((name) => names.indexOf(name));
  const hessian: Model["hessian"] = (x, [weight]) =>
    Float64Array.from(derivative("hessian", x, n).flatMap((column) => places.map((i) => weight * column[i])));
  return { ...whole, model: { ...model, hessian, errors: [model.errors[0], model.errors[0]] } };
}
