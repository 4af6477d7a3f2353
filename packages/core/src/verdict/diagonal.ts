import { fillRandom, maxNorm } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { Subproblem } from "../model/model.js";

/** A row this much smaller than the largest is rescaled. Nearer ones are left, since the estimate is rough. */
const GAP = 1e-4;
/** Each round closes at least half of the orders of magnitude that are left, so few are needed. */
const MOST_ROUNDS = 8;
/** This keeps the square of a scale within the range of a double. */
const LEAST_WEIGHT = 1e-200;

/**
 * A stand-in for the diagonal of a badly scaled model that offers only products; `undefined` if it is well scaled.
 * This is Ruiz's equilibration, with each row's size read from two random products.
 */
export function* estimateDiagonal({ model, geometry }: Subproblem): Task<Float64Array | undefined> {
  if (geometry) return;
  const { n } = model;
  const random = fillRandom(new Float64Array(2 * n));
  const [weights, sizes, v, product] = [1, 0, 0, 0].map((value) => new Float64Array(n).fill(value));
  let [largest, graded] = [0, false];
  for (let round = 0, changed = true; changed && round < MOST_ROUNDS; round++) {
    sizes.fill(0);
    for (const first of [0, n]) {
      for (let i = 0; i < n; i++) v[i] = random[first + i] / Math.sqrt(weights[i]);
      yield* model.multiply(v, product);
      for (let i = 0; i < n; i++) sizes[i] += Math.abs(product[i]) / Math.sqrt(weights[i]);
    }
    [largest, changed] = [maxNorm(sizes), false];
    for (let i = 0; i < n; i++) {
      if (!(sizes[i] > 0 && sizes[i] < GAP * largest)) continue;
      weights[i] = Math.max((weights[i] * sizes[i]) / largest, LEAST_WEIGHT);
      graded = changed = true;
    }
  }
  return graded ? weights.map((weight) => weight * largest) : undefined;
}
