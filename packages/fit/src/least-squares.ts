import { checkOptions, checkValue, differentiationOf, is, isList, type MatrixLike, toVector } from "@arcopt/core";
import { callbackModel } from "./differences/callback-model.js";
import { AT_ONCE, ask, type Runner, runNow, type Work } from "./evaluation/work.js";
import type { LeastSquaresResult } from "./inference/results.js";
import { readColumns, readNumbers, strictly } from "./models/answers.js";
import type { Model } from "./models/model.js";
import { vectorModel } from "./models/vector-model.js";
import { GivenParameters, PARAMETER_RULES, type ParameterOptions } from "./parameters/options.js";
import type { Named, Parameters } from "./parameters/parameters.js";
import { SOLVER_RULES, type SolverOptions } from "./solving/solve.js";
import { regress } from "./squares/regression.js";
import { LOSS_RULES, type LossOptions } from "./squares/robust.js";

interface ResidualOptions<Point> extends LossOptions, SolverOptions {
  /** The same number of residuals in each call. NaN means "outside the domain". */
  residuals(parameters: Point): ArrayLike<number>;
  /** A row for each residual and a column for each parameter, fixed ones too. By default, differences. */
  jacobian?(parameters: Point): MatrixLike;
  /** Whether the residuals are divided by their known standard deviations. Default `false`. */
  standardized?: boolean;
}

export interface LeastSquaresOptions<Name extends string = string, Fixed extends string = never>
  extends ParameterOptions<Name, Fixed>,
    ResidualOptions<Readonly<Named<NoInfer<Name | Fixed>>>> {}

/** For parameters that go by position. Equal bounds fix one. */
export interface VectorLeastSquaresOptions extends ResidualOptions<number[]> {
  start: ArrayLike<number>;
  lower?: number | ArrayLike<number>;
  upper?: number | ArrayLike<number>;
}

const IN_ARRAYS = ["parameters", "start", "standardErrors", "pValues"] as const;

export interface VectorLeastSquaresResult
  extends Omit<LeastSquaresResult, "parameters" | "start" | "standardErrors" | "pValues"> {
  parameters: number[];
  start: number[];
  standardErrors: number[];
  pValues: number[];
}

export const RESIDUAL_RULES = {
  residuals: is.callback,
  jacobian: is.callback,
  standardized: is.boolean,
  ...PARAMETER_RULES,
  ...LOSS_RULES,
  ...SOLVER_RULES,
};

/** Minimizes a sum of squared residuals, and estimates the parameters' uncertainty. */
export function leastSquares(options: VectorLeastSquaresOptions): VectorLeastSquaresResult;
export function leastSquares<Name extends string, Fixed extends string = never>(
  options: LeastSquaresOptions<Name, Fixed>,
): LeastSquaresResult<Name | Fixed>;
export function leastSquares(
  options: LeastSquaresOptions | VectorLeastSquaresOptions,
): LeastSquaresResult | VectorLeastSquaresResult {
  return runNow(fitResiduals(checkOptions("leastSquares", options as LeastSquaresOptions, RESIDUAL_RULES), AT_ONCE));
}

export function* fitResiduals(
  options: LeastSquaresOptions | VectorLeastSquaresOptions,
  runner: Runner,
): Work<LeastSquaresResult | VectorLeastSquaresResult> {
  checkValue("leastSquares: residuals", options.residuals, is.callback);
  const callbacks = options as ResidualOptions<Named | number[]>;
  const parameters = isList(options.start)
    ? byPosition(options as VectorLeastSquaresOptions)
    : new GivenParameters(options as LeastSquaresOptions).ofFunction();
  const atStart = () => callbacks.residuals(strictly(parameters.argument(parameters.start)));
  const rows = yield* ask(atStart, (answer) => readNumbers("residuals", answer).length);
  const problem = {
    modelOf: (choice: Parameters) => residualModel(callbacks, rows, choice),
    response: new Float64Array(rows),
    factors: new Float64Array(rows).fill(1),
    hasWeights: false,
    errorsKnown: options.standardized ?? false,
    notes: [],
    placeOf: (row: number) => row,
  };
  const { report, fitted } = yield* regress(problem, parameters, options, runner);
  report.residuals = fitted;
  return parameters.positional ? inArrays(report) : report;
}

function byPosition(options: VectorLeastSquaresOptions): Parameters {
  const { length } = toVector("start", options.start);
  const byIndex = (option: "start" | "lower" | "upper") => {
    const given = options[option];
    if (!isList(given)) return given;
    return Object.fromEntries(toVector(option, given, length, { type: "number", expected: "a number" }).entries());
  };
  const named = { start: byIndex("start") as Named, lower: byIndex("lower"), upper: byIndex("upper") };
  return new GivenParameters({ ...options, ...named }).ofFunction(true);
}

function inArrays(report: LeastSquaresResult): VectorLeastSquaresResult {
  const arrays = IN_ARRAYS.map((member) => [member, Object.values(report[member])]);
  return Object.assign(report, Object.fromEntries(arrays));
}

function residualModel(callbacks: ResidualOptions<Named | number[]>, rows: number, parameters: Parameters): Model {
  const differentiation = callbacks.jacobian ? undefined : differentiationOf(callbacks.residuals);
  if (differentiation) {
    const derivatives = differentiation.ofVector((x) => parameters.argument(x));
    return vectorModel(derivatives, rows, parameters);
  }
  function* values(x: Float64Array) {
    const call = () => callbacks.residuals(parameters.argument(x));
    return yield* ask(call, (answer) => readNumbers("residuals", answer, rows));
  }
  function* jacobian(x: Float64Array) {
    const call = () => callbacks.jacobian?.(parameters.argument(x));
    return yield* ask(call, (answer) => readColumns("jacobian", answer, rows, parameters.names, parameters.free));
  }
  return callbackModel({ values, jacobian: callbacks.jacobian && jacobian }, rows, parameters);
}
