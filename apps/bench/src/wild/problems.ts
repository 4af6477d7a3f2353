// Real problems, each with the ways in which a user may hand it to the solver.
import { readFileSync } from "node:fs";
import { differentiate, fit, formula, maximumLikelihood, minimize, type Objective } from "arcopt";
import { loadModels, type Model } from "../models.js";
import { shared } from "../shared.js";

export interface Outcome {
  readonly x: ArrayLike<number>;
  readonly converged: boolean;
  readonly message: string;
}

export interface Problem {
  readonly name: string;
  readonly f: (x: Float64Array) => number;
  /** The least value of `f`, from NIST or from R. */
  readonly least: number;
  /** A change of `f` that rounding in the data's own digits can make. */
  readonly rounding: number;
  readonly starts: readonly number[][];
  readonly lower?: number[];
  readonly upper?: number[];
  readonly ways: Record<string, (x0: number[]) => Outcome>;
}

interface NistSet {
  name: string;
  formula: string;
  starts: Record<string, number>[];
  data: Record<string, number[]>;
  certified: { residualSumOfSquares: number };
}

/** Runs that crawl along a valley claim nothing, and would take most of the time. */
const LIMIT = { maxIterations: 1000 };

/** A fit, as if it were a run of `minimize`. */
function byName(
  names: string[],
  solve: (start: Record<string, number>) => Omit<Outcome, "x"> & { parameters: Record<string, number> },
): (x0: number[]) => Outcome {
  return (x0) => {
    const { parameters, converged, message } = solve(Object.fromEntries(names.map((name, j) => [name, x0[j]])));
    return { x: names.map((name) => parameters[name]), converged, message };
  };
}

/** The right side of a formula, as a user would write it in JavaScript. */
function plainFunction(
  text: string,
  parameters: string[],
  columns: string[],
): (row: object, parameters: object) => number {
  const body = text
    .replaceAll("^", "**")
    .replace(/-\s*(\([^()]*\))\s*\*\*/g, "-1 * $1 **")
    .replace(/[a-z]+\(/g, "Math.$&")
    .replace(/\bpi\b/g, "Math.PI");
  return new Function(`{ ${columns} }`, `{ ${parameters} }`, `return ${body};`) as () => number;
}

function regression({ name, formula: text, starts, data, certified }: NistSet): Problem {
  const names = Object.keys(starts[0]);
  const [left, right] = text.split("~").map((side) => formula(side));
  const response = data.y.map((y) => left.f(Float64Array.of(y)));
  const places = names.map((each) => right.variables.indexOf(each));
  const m = right.variables.length;
  const rows = response.map((_, i) => Float64Array.from(right.variables, (each) => data[each]?.[i] ?? 0));

  /** Calls `add` with each row's variables and residual. */
  function eachRow(x: Float64Array, add: (row: Float64Array, residual: number) => void): void {
    rows.forEach((row, i) => {
      for (let j = 0; j < x.length; j++) row[places[j]] = x[j];
      add(row, right.f(row) - response[i]);
    });
  }
  const model = plainFunction(text.split("~")[1], names, Object.keys(data));
  const records = response.map((_, i) =>
    Object.fromEntries(Object.keys(data).map((column) => [column, data[column][i]])),
  );
  const f = (x: Float64Array): number => {
    const parameters = Object.fromEntries(names.map((each, j) => [each, x[j]]));
    return records.reduce((sum, row, i) => sum + (model(row, parameters) - response[i]) ** 2, 0);
  };
  const gradient: Objective["gradient"] = (x, out) =>
    eachRow(x, (row, residual) => {
      const slopes = right.gradient(row);
      for (let j = 0; j < x.length; j++) out[j] += 2 * residual * slopes[places[j]];
    });
  const hessian: Objective["hessian"] = (x, out) =>
    eachRow(x, (row, residual) => {
      const [slopes, bends] = [right.gradient(row).slice(), right.hessian(row)];
      for (const [j, p] of places.entries())
        for (const [k, q] of places.entries())
          out[j * x.length + k] += 2 * (slopes[p] * slopes[q] + residual * bends[p * m + q]);
    });
  return {
    name,
    f,
    least: certified.residualSumOfSquares,
    rounding: 1e-20 * response.reduce((sum, y) => sum + y * y, 0),
    starts: starts.map((start) => names.map((each) => start[each])),
    ways: {
      "minimize, Hessian": (x0) => minimize({ f, gradient, hessian }, x0, LIMIT),
      "minimize, gradient": (x0) => minimize({ f, gradient }, x0, LIMIT),
      "minimize, f alone": (x0) => minimize(f, x0, LIMIT),
      "fit, formula": byName(names, (start) => fit({ model: text, data, start, ...LIMIT })),
      "fit, function": byName(names, (start) => fit({ model, response, data, start, ...LIMIT })),
    },
  };
}

export function regressions(): Problem[] {
  return JSON.parse(readFileSync(shared("nist/nist.json"), "utf8")).map(regression);
}

function likelihood({ name, f, marked, x0, lower, upper, reference }: Model): Problem {
  const names = Array.from(x0, (_, j) => `p${j}`);
  const named = (values?: number[]) => values && Object.fromEntries(names.map((each, j) => [each, values[j]]));
  const logLikelihood = (parameters: Record<string, number>): number =>
    -f(Float64Array.from(names, (each) => parameters[each]));
  return {
    name,
    f,
    least: reference.f,
    rounding: 0,
    starts: [Array.from(x0)],
    lower,
    upper,
    ways: {
      "minimize, differentiate": (start) => minimize(differentiate(marked), start, { lower, upper, ...LIMIT }),
      "minimize, f alone": (start) => minimize(f, start, { lower, upper, ...LIMIT }),
      "maximumLikelihood, f alone": byName(names, (start) =>
        maximumLikelihood({ logLikelihood, start, lower: named(lower), upper: named(upper), ...LIMIT }),
      ),
    },
  };
}

export async function likelihoods(): Promise<Problem[]> {
  return (await loadModels()).map(likelihood);
}
