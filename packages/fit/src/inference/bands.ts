// A curve on new data, and the bands around it.
import { inAllRows, selectRows } from "../data/observations.js";
import { type Data, Table } from "../data/table.js";
import type { Work } from "../evaluation/work.js";
import { functionTerm } from "../models/function-term.js";
import { valuesOf } from "../models/model.js";
import { readQuantity } from "../models/read-formula.js";
import { readingsOf, type Term } from "../models/term.js";
import { propagate } from "./derive.js";
import { criticalValue } from "./distributions.js";
import type { BandOptions, Bands } from "./results.js";
import type { Solution } from "./solution.js";

export const BAND_RULES = { level: null, curve: null };

export function* curveOf(solution: Solution, curve: BandOptions["curve"] | undefined, data: Data): Work<Term> {
  const { parameters, result, runner } = solution;
  if (curve === undefined) {
    throw new TypeError('This fit has no curve of its own. Name one, as in bands(data, { curve: "exp(a + b * x)" }).');
  }
  const table = new Table(data);
  if (typeof curve === "string") return readQuantity("curve", curve, parameters.names, table);
  return yield* functionTerm(curve, parameters.startingAt(result.x), { option: "curve", table, runner });
}

/** The term's value in each row, or NaN where an input is missing. */
export function* predict({ parameters, result }: Solution, term: Term, data: Data): Work<Float64Array> {
  const table = new Table(data);
  const selection = selectRows(table, readingsOf(term, table));
  if (selection.rows === 0) return inAllRows(new Float64Array(0), selection);
  return inAllRows(yield* valuesOf(term.bind(selection, parameters), result.x), selection);
}

/** `scatter` gives the variance of a new measurement in a row, in units of the solution's variance. */
export function* bandsOf(
  solution: Solution,
  term: Term,
  data: Data,
  level = 0.95,
  scatter?: (row: number) => number,
): Work<Bands> {
  const critical = criticalValue(level, solution.degrees);
  const table = new Table(data);
  const selection = selectRows(table, readingsOf(term, table));
  const { values, variances } =
    selection.rows === 0
      ? { values: new Float64Array(0), variances: new Float64Array(0) }
      : yield* propagate(solution, term.bind(selection, solution.parameters));
  const fitted = inAllRows(values, selection);
  const reach = inAllRows(variances, selection).map(
    (variance, row) => critical * Math.sqrt(variance + (scatter ? solution.variance * scatter(row) : 0)),
  );
  return {
    fitted,
    lower: fitted.map((value, row) => value - reach[row]),
    upper: fitted.map((value, row) => value + reach[row]),
  };
}
