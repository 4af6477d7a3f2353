// Where the runs of a search begin.
import { validateBounds } from "@arcopt/bounds";
import { type Box, checkValue, is, isList, toVector } from "@arcopt/core";
import type { MultistartOptions } from "./types.js";

/** The default number of starts. Twenty miss a basin that fills a third of the box about once in 3,000 searches. */
const DEFAULT_COUNT = { least: 20, perVariable: 5, most: 100 };

export interface Starts {
  readonly points: readonly Float64Array[];
  /** The extent of the search along each variable, by which distances are judged. */
  readonly widths: Float64Array;
}

/** Numbers in (0, 1): a counter, scrambled by the last step of MurmurHash3. */
function randomFrom(seed: number): () => number {
  const scramble = (value: number): number => {
    const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return (twice ^ (twice >>> 16)) >>> 0;
  };
  let counter = scramble(seed ^ scramble(seed / 2 ** 32));
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    return (scramble(counter) + 0.5) / 2 ** 32;
  };
}

/** A Latin hypercube: each variable's range is cut into `count` slices, and each slice gets exactly one point. */
function spread({ lower, upper }: Box, count: number, seed: number): Float64Array[] {
  const random = randomFrom(seed);
  const points = Array.from({ length: count }, () => new Float64Array(lower.length));
  for (const [i, low] of lower.entries()) {
    if (!Number.isFinite(upper[i] - low)) {
      throw new RangeError(
        `multistart needs finite lower and upper bounds to spread its starts, but variable ${i} runs from ${low} to ` +
          `${upper[i]}. Give both bounds, or give starts as a list of points.`,
      );
    }
    const slices = points.map((_, slice) => ({ slice, key: random() })).sort((a, b) => a.key - b.key);
    for (const [k, { slice }] of slices.entries()) points[k][i] = low + ((slice + random()) / count) * (upper[i] - low);
  }
  return points;
}

function sizeOf(objective: unknown, { lower, upper }: MultistartOptions): number {
  const list = [lower, upper, (objective as { variables?: unknown }).variables].find(isList);
  if (list?.length) return list.length;
  throw new TypeError(
    "multistart cannot tell the number of variables. Give lower and upper as arrays, or starts as a list of points.",
  );
}

/** Without bounds, the starts themselves show the extent of the search. */
function widthsOf({ lower, upper }: Box, points: readonly Float64Array[]): Float64Array {
  return lower.map((low, i) => {
    if (Number.isFinite(upper[i] - low)) return upper[i] - low || 1;
    const values = points.map((point) => point[i]).sort((a, b) => a - b);
    return values[values.length - 1] - values[0] || Math.abs(values[0]) || 1;
  });
}

export function startsOf(objective: unknown, options: MultistartOptions): Starts {
  const { starts, seed = 0, lower, upper } = options;
  checkValue("multistart: seed", seed, { type: "number", expected: "a whole number", test: Number.isSafeInteger });
  if (Array.isArray(starts) && starts.length > 0) {
    const n = toVector("starts[0]", starts[0]).length;
    const points = starts.map((start, k) => toVector(`starts[${k}]`, start, n));
    return { points, widths: widthsOf(validateBounds(n, lower, upper), points) };
  }
  const n = sizeOf(objective, options);
  const { least, perVariable, most } = DEFAULT_COUNT;
  const count = starts === undefined ? Math.min(least + perVariable * n, most) : (starts as number);
  checkValue("multistart: starts", count, {
    ...is.positiveCount,
    expected: "a whole number of at least 1, or a list of points",
    test: (value: number) => Number.isSafeInteger(value) && value >= 1,
  });
  const box = validateBounds(n, lower, upper);
  const points = spread(box, count, seed);
  return { points, widths: widthsOf(box, points) };
}
