import { checkOptions } from "@arcopt/core";
import { checkRows, DATA_RULES, type DataOptions, observe } from "./data/observations.js";
import { type Data, type PerRow, Table } from "./data/table.js";
import { omissions } from "./inference/summary.js";
import { valuesOf } from "./models/model.js";
import { formulaTerms, functionTerm, type RowFunction, sourcesOf, type Term } from "./models/terms.js";
import { PARAMETER_RULES, type ParameterOptions, Parameters } from "./parameters/parameters.js";
import { SOLVER_RULES, type SolverOptions } from "./solving/solve.js";
import { type LeastSquaresResult, LOSS_RULES, type LossOptions, regress } from "./squares/regression.js";

export interface FitOptions<Name extends string = string, Fixed extends string = never>
  extends ParameterOptions<Name, Fixed>,
    DataOptions,
    LossOptions,
    SolverOptions {
  /** A formula such as `"y ~ a * exp(-b * x)"`, or a function that predicts the response of one row. */
  model: string | RowFunction<NoInfer<Name | Fixed>>;
  /** For a model that is a function: what it predicts. Default `"y"`. */
  response?: PerRow;
  /** The known standard deviation of each response. The standard errors then do not depend on the residuals. */
  errors?: PerRow;
}

export interface FitResult<Name extends string = string> extends LeastSquaresResult<Name> {
  /** The model's value in each row that took part. With `residuals` it adds up to the response. */
  fitted: Float64Array;
  /** The rows that took no part, counting from 0. */
  omitted: number[];
  /** The right side of the model in each row of `data`, which needs no response. */
  predict(data: Data): Float64Array;
}

const RULES = {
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
  options: FitOptions<Name, Fixed>,
): FitResult<Name | Fixed> {
  checkOptions("fit", options, RULES);
  const { errors, weights } = options;
  if (errors !== undefined && weights !== undefined) throw new TypeError("Give either weights or errors, not both.");
  const parameters = new Parameters(options);
  const table = new Table(options.data);
  const { left, term } = sidesOf(options, table, parameters);

  const groups = [
    sourcesOf(term, table),
    left ? sourcesOf(left, table) : [table.perRow("response", options.response ?? "y")],
    errors === undefined ? [] : [table.perRow("errors", errors)],
  ];
  const observations = observe(table, groups.flat(), options);
  const { rows, omitted } = observations;
  const columns = [...observations.columns];
  const [predictors, responses, [deviations]] = groups.map(({ length }) => columns.splice(0, length));
  const response = left ? valuesOf(left.bind(responses, rows), parameters.start) : responses[0];
  checkRows(response, observations, Number.isFinite, "The left side of the formula must be finite");
  if (deviations) checkRows(deviations, observations, (value) => value > 0, "A known error must be positive");
  const factors = deviations?.map((value) => 1 / value) ?? observations.weights.map(Math.sqrt);

  const model = term.bind(predictors, rows);
  const result = regress(
    {
      model,
      response,
      factors,
      errorsKnown: errors !== undefined,
      notes: omissions(omitted),
      placeOf: observations.placeOf,
    },
    parameters,
    options,
  );
  const x = Float64Array.from(parameters.free, (name) => result.parameters[name]);
  return {
    ...(result as LeastSquaresResult<Name | Fixed>),
    fitted: valuesOf(model, x),
    omitted,
    predict: predictor(term, x),
  };
}

/** Made apart from `fit`, so that a result does not keep the checked columns alive. */
function predictor(term: Term, x: Float64Array): FitResult["predict"] {
  return (data) => {
    const table = new Table(data);
    const { columns, rows } = table.select(sourcesOf(term, table), "no-choice");
    return valuesOf(term.bind(columns, rows), x);
  };
}

function sidesOf(
  { model, response }: Pick<FitOptions, "model" | "response">,
  table: Table,
  parameters: Parameters,
): { left?: Term; term: Term } {
  if (typeof model !== "string") return { term: functionTerm("model", model, table, parameters) };
  if (response !== undefined)
    throw new TypeError("A formula names its own response, left of ~. Leave out the option response.");
  const { response: left, term } = formulaTerms(model, table, parameters);
  if (!left) throw new RangeError('model must have two sides, as in "y ~ a * x + b".');
  return { left, term };
}
