// Restates the solver's verdict in terms of the model and the data.
import type { Result } from "@arcopt/core";
import type { Work } from "../evaluation/work.js";
import type { Criterion } from "./criterion.js";

/** The place in the data of a row of the model, if the model has rows. */
export type PlaceOf = ((row: number) => number) | undefined;

const STALLED =
  "No step improves the fit, though it is not at an optimum. A parameter may have no finite best value, the model may " +
  "not be smooth here, or a derivative that you supplied may be wrong. Try another start, or add bounds.";

export function* diagnose(result: Result, criterion: Criterion, placeOf: PlaceOf): Work<Result> {
  if (result.status === "stalled") return { ...result, message: STALLED };
  if (result.status === "non-finite")
    return { ...result, message: (yield* whatIsNotFinite(result, criterion, placeOf)) ?? result.message };
  const lost = result.converged ? yield* lostParameters(result, criterion) : [];
  if (lost.length === 0) return result;
  const message = `The fit ended on a plateau, where it does not depend on "${lost.join('", "')}". Try another start, or add bounds.`;
  return { ...result, converged: false, status: "stalled", message };
}

/**
 * Where a term such as exp(−b·x) has died out, the gradient and the curvature vanish although the point is no optimum.
 * Not so if a parameter never mattered while others do, or if another's bound has switched it off: it is only flagged.
 */
function* lostParameters({ x, f }: Result, criterion: Criterion): Work<string[]> {
  const { free, start, lower, upper } = criterion.parameters;
  const hessian = yield* criterion.hessian(x);
  const size = (j: number) => Math.max(Math.abs(x[j]), Math.abs(start[j])) || 1;
  const isFlat = (j: number) =>
    x.every((_, k) => Math.abs(hessian[j * x.length + k]) * size(j) * size(k) <= Number.EPSILON * Math.abs(f));
  const flat = [...x.keys()].filter(isFlat);
  if (flat.length === 0 || x.some((value, j) => value === lower[j] || value === upper[j])) return [];
  const slopes = yield* criterion.gradient(start);
  return flat.filter((j) => flat.length === x.length || slopes[j] !== 0).map((j) => free[j]);
}

function* whatIsNotFinite(
  { x, f, iterations }: Result,
  { model, parameters }: Criterion,
  placeOf: PlaceOf,
): Work<string | undefined> {
  let cause: string | undefined;
  yield* model.scan(x, Number.isFinite(f) ? 1 : 0, (blocks, first, count) => {
    for (const [k, block] of blocks.entries()) {
      const i = block.subarray(0, count).findIndex((value) => !Number.isFinite(value));
      if (i < 0) continue;
      const row = placeOf ? ` in row ${placeOf(first + i)} (counting from 0)` : "";
      cause ??= `The model${k > 0 ? `'s derivative by "${parameters.free[k - 1]}"` : ""} is ${block[i]}${row}`;
    }
  });
  return cause && `${cause} at ${iterations === 0 ? "the start. Try another start" : "these parameters"}.`;
}
