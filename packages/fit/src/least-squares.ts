import { checkOptions, checkValue, is, isList, type MatrixLike, toVector } from "@arcopt/core";
import { readColumns, readNumbers } from "./models/answers.js";
import { callbackModel } from "./models/model.js";
import { strictly } from "./models/terms.js";
import { type Named, PARAMETER_RULES, type ParameterOptions, Parameters } from "./parameters/parameters.js";
import { SOLVER_RULES, type SolverOptions } from "./solving/solve.js";
import { type LeastSquaresResult, LOSS_RULES, type LossOptions, regress } from "./squares/regression.js";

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

export interface VectorLeastSquaresResult extends Omit<LeastSquaresResult, "parameters" | "standardErrors"> {
  parameters: number[];
  standardErrors: number[];
}

const RULES = {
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
  checkOptions("leastSquares", options as LeastSquaresOptions, RULES);
  checkValue("leastSquares: residuals", options.residuals, is.callback);
  if (!isList(options.start)) {
    const parameters = new Parameters(options as LeastSquaresOptions);
    options.residuals(strictly(parameters.named(parameters.start)) as never);
    return solveResiduals(options as LeastSquaresOptions, parameters, (x) => parameters.named(x));
  }
  const { length } = toVector("start", options.start);
  const byIndex = (option: "start" | "lower" | "upper") => {
    const given = options[option];
    return isList(given) ? { ...toVector(option, given, length, { type: "number", expected: "a number" }) } : given;
  };
  const parameters = new Parameters({
    ...options,
    start: byIndex("start"),
    lower: byIndex("lower"),
    upper: byIndex("upper"),
  } as LeastSquaresOptions);
  const result = solveResiduals(options as VectorLeastSquaresOptions, parameters, (x) =>
    Object.values(parameters.named(x)),
  );
  return {
    ...result,
    parameters: Object.values(result.parameters),
    standardErrors: Object.values(result.standardErrors),
  };
}

function solveResiduals<Point>(
  options: ResidualOptions<Point>,
  parameters: Parameters,
  pointOf: (x: Float64Array) => Point,
): LeastSquaresResult {
  const rows = readNumbers("residuals", options.residuals(pointOf(parameters.start))).length;
  const values = (x: Float64Array) => readNumbers("residuals", options.residuals(pointOf(x)), rows);
  const jacobian =
    options.jacobian &&
    ((x: Float64Array) =>
      readColumns("jacobian", options.jacobian?.(pointOf(x)), rows, parameters.names, parameters.free));
  const problem = {
    model: callbackModel({ values, jacobian }, rows, parameters),
    response: new Float64Array(rows),
    factors: new Float64Array(rows).fill(1),
    errorsKnown: options.standardized ?? false,
    notes: [],
    placeOf: (row: number) => row,
  };
  const result = regress(problem, parameters, options);
  return { ...result, residuals: result.residuals.map((residual) => 0 - residual) };
}
