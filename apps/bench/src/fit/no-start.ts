// NIST's nonlinear regression sets, fitted with no start.
import { readFileSync } from "node:fs";
import { fit } from "arcopt";
import { shared } from "../shared.js";
import { figure, type Table } from "../table.js";

interface NistSet {
  formula: string;
  data: object;
  certified: { parameters: Record<string, number> };
}

/** The terms of a sum may come in any order, so a fit is judged by its sum of squares, to this fraction. */
const TOLERANCE = 1e-6;
/** The residuals of Lanczos1 are rounding errors, whose squares add up to less than this. */
const ROUNDING = 1e-24;

export function withoutStart(): Table {
  const sets: NistSet[] = JSON.parse(readFileSync(shared("nist/nist.json"), "utf8"));
  const runs = sets.map(({ formula: model, data, certified }) => {
    const least = fit({ model, data, start: certified.parameters }).residualSumOfSquares;
    const begun = performance.now();
    const { converged, residualSumOfSquares } = fit({ model, data });
    const seconds = (performance.now() - begun) / 1000;
    return { seconds, solved: converged && residualSumOfSquares <= least * (1 + TOLERANCE) + ROUNDING };
  });
  const times = runs.map(({ seconds }) => seconds).sort((a, b) => a - b);
  const row = {
    sets: runs.length,
    "at the certified minimum": runs.filter(({ solved }) => solved).length,
    "median (s)": figure(times[times.length >> 1]),
    "longest (s)": figure(times[times.length - 1]),
  };
  return { title: "NIST's regression sets with no start", rows: [row] };
}
