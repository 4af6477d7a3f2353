import { checkOptions } from "@arcopt/core";
import type { Reading } from "./data/columns.js";
import { checkRows, DATA_RULES, type DataOptions, type Observations, observe } from "./data/observations.js";
import { type Data, type PerRow, Table } from "./data/table.js";
import { AT_ONCE, type Runner, runNow, type Work } from "./evaluation/work.js";
import { predict } from "./inference/bands.js";
import { fitBands, type Precision } from "./inference/fit-bands.js";
import { withMethods } from "./inference/methods.js";
import type { AnyName, FitBandOptions, FitResult } from "./inference/results.js";
import type { Solution } from "./inference/solution.js";
import { omissions } from "./inference/summary.js";
import { FormulaTerm } from "./models/formula-term.js";
import type { RowFunction } from "./models/function-term.js";
import { valuesOf } from "./models/model.js";
import { type RowModel, readRowModel } from "./models/row-model.js";
import { levelsOf, readingsOf, type Term } from "./models/term.js";
import { type FormulaParameterOptions, PARAMETER_RULES, type ParameterOptions } from "./parameters/options.js";
import { SOLVER_RULES, type SolverOptions } from "./solving/solve.js";
import { regress } from "./squares/regression.js";
import { LOSS_RULES, type LossOptions } from "./squares/robust.js";
import type { Target } from "./squares/sum-of-squares.js";
import { descendByProjection, startOfCurve } from "./start/start.js";

export interface CurveOptions extends DataOptions, LossOptions, SolverOptions {
  /** For a model that is a function: what it predicts. Default `"y"`. */
  response?: PerRow;
  /** The known standard deviation of each response. The standard errors then do not depend on the residuals. */
  errors?: PerRow;
}

export interface FitOptions<Name extends string = string, Fixed extends string = never, Answer = number>
  extends ParameterOptions<Name, Fixed>,
    CurveOptions {
  /** A formula such as `"y ~ a * exp(-b * x)"`, or a function that predicts the response of one row. */
  model: string | RowFunction<NoInfer<Name | Fixed>, Answer>;
}

/** The options for a model that is a formula, which needs no start. */
export interface FormulaFitOptions<Name extends string = string, Fixed extends string = never>
  extends FormulaParameterOptions<Name, Fixed>,
    CurveOptions {
  /** A formula such as `"y ~ a * exp(-b * x)"`. */
  model: string;
}

export type AnyFitOptions = FormulaFitOptions<string, string> | FitOptions<string, string, unknown>;

export const FIT_RULES = {
  model: null,
  response: null,
  errors: null,
  ...PARAMETER_RULES,
  ...DATA_RULES,
  ...LOSS_RULES,
  ...SOLVER_RULES,
};

/** Fits a model to data by nonlinear least squares, and estimates the parameters' uncertainty. */
export function fit<Name extends string, Fixed extends string = never>(
  options: FormulaFitOptions<Name, Fixed>,
): FitResult<Name | Fixed, AnyName<Name | Fixed>>;
export function fit<Name extends string, Fixed extends string = never>(
  options: FitOptions<Name, Fixed>,
): FitResult<Name | Fixed>;
export function fit(options: AnyFitOptions): FitResult {
  return runNow(fitCurve(checkOptions("fit", options, FIT_RULES), AT_ONCE));
}

export function* fitCurve(options: AnyFitOptions, runner: Runner): Work<FitResult> {
  const { errors, weights } = options;
  if (errors !== undefined && weights !== undefined) throw new TypeError("Give either weights or errors, not both.");
  const table = new Table(options.data);
  const model = yield* readRowModel("model", options.model, table, options, runner);
  const { term } = model;
  const { observations, given, target } = yield* readData(model, table, options);
  const curve = term instanceof FormulaTerm ? { term, observations, target, options } : undefined;
  const parameters = curve ? startOfCurve(curve, given) : given;
  const { omitted, placeOf } = observations;
  const { report, solution, fitted } = yield* regress(
    {
      ...target,
      modelOf: (choice) => term.bind(observations, choice),
      shortcut: curve && ((from) => descendByProjection(curve, from)),
      errorsKnown: errors !== undefined,
      notes: omissions(omitted),
      placeOf,
    },
    parameters,
    options,
    runner,
  );
  model.review(report);
  const numbers = Object.assign(report, {
    fitted,
    omitted,
    rSquared: 1 - report.residualSumOfSquares / variationOf(target),
    predictors: [...new Set(term.inputs.map(({ name }) => name))],
    levels: levelsOf(term, observations),
  });
  return withMethods(numbers, curveMethods(solution, term, { weights, errors })) as FitResult;
}

function curveMethods(solution: Solution, term: Term, precision: Precision) {
  const { run } = solution.runner;
  return {
    predict: (data: Data) => run(predict(solution, term, data)),
    bands: (data: Data, options?: FitBandOptions) => run(fitBands(solution, term, precision, data, options)),
  };
}

/** Chooses the rows, settles the parameters that the model has on them, and works out what it should match. */
function* readData({ term, left, parametersOn }: RowModel, table: Table, options: AnyFitOptions) {
  const numbers = (option: string, values: PerRow): Reading[] => [
    { source: table.perRow(option, values), kind: "number" },
  ];
  if (term instanceof FormulaTerm && !left) throw new RangeError('model must have two sides, as in "y ~ a * x + b".');
  if (left && options.response !== undefined)
    throw new TypeError("A formula names its own response, left of ~. Leave out the option response.");
  const groups = [
    readingsOf(term, table),
    left ? readingsOf(left, table) : numbers("response", options.response ?? "y"),
    options.errors === undefined ? [] : numbers("errors", options.errors),
  ];
  const observations: Observations = observe(table, groups.flat(), options);
  const columns = [...observations.columns];
  const [, responses, [deviations]] = groups.map(({ length }) => columns.splice(0, length));
  const ofLeft = { ...observations, columns: responses };
  const given = parametersOn(observations, ofLeft);
  const isComputed = left !== undefined && !left.isColumn;
  const response = isComputed ? yield* valuesOf(left.bind(ofLeft, given), given.start) : responses[0].values;
  if (isComputed) checkRows(response, observations, Number.isFinite, "The left side of the formula must be finite");
  if (deviations) checkRows(deviations.values, observations, (value) => value > 0, "A known error must be positive");
  const roots = options.weights === undefined ? observations.weights : observations.weights.map(Math.sqrt);
  const factors = deviations?.values.map((value) => 1 / value) ?? roots;
  return { observations, given, target: { response, factors, hasWeights: factors !== observations.weights } };
}

/** The weighted sum of squares of the response about its weighted mean. */
function variationOf({ response, factors }: Target): number {
  let weight = 0;
  let moment = 0;
  for (let i = 0; i < response.length; i++) {
    weight += factors[i] * factors[i];
    moment += factors[i] * factors[i] * response[i];
  }
  const mean = moment / weight;
  let variation = 0;
  for (let i = 0; i < response.length; i++) {
    const deviation = factors[i] * (response[i] - mean);
    variation += deviation * deviation;
  }
  return variation;
}
