// The loops over all variables that choosing the directions in doubt takes. Each is a function of its own, which V8
// compiles once, where a loop inside a generator would mostly be interpreted.
import { addScaled, scaled } from "../algebra/vector.js";
import type { Box } from "../step/domain.js";

/** Curvature is measured over no more than this many times the way that a variable has come. */
const TRAVELS = 3;
/** A variable has grown a lot if it is this many times its size at the start. */
const GROWN = 5;

/**
 * The size of each variable, whose zero may be far away: its own size, unless the run has moved it much less. It is at
 * least its typical size, unless the run has moved all of them much less than theirs.
 */
export function spansOf(x: Float64Array, start: Float64Array, typical: Float64Array): Float64Array {
  const ways = addScaled(x, -1, start, new Float64Array(x.length));
  const spans = scaled(Math.min(TRAVELS * spansAlong(ways, typical), 1) || 1, typical, new Float64Array(x.length));
  for (let i = 0; i < x.length; i++) {
    const span = Math.min(Math.abs(x[i]), TRAVELS * Math.abs(ways[i]));
    if (span > spans[i]) spans[i] = span;
  }
  return spans;
}

/** The least span, in units of `scale`. */
export function leastSpan(spans: Float64Array, scale?: Float64Array): number {
  let least = Infinity;
  for (let i = 0; i < spans.length; i++) {
    const span = scale ? spans[i] / scale[i] : spans[i];
    if (span < least) least = span;
  }
  return least;
}

/** The most spans that any variable moves along a direction. */
export function spansAlong(direction: Float64Array, spans: Float64Array): number {
  let most = 0;
  for (let i = 0; i < direction.length; i++) {
    const length = Math.abs(direction[i]);
    if (!(length <= most * spans[i])) most = Math.max(most, length / spans[i]);
  }
  return most;
}

/** The way from the start, in the variables that have grown a lot; `undefined` unless there are several. */
export function growthOf(x: Float64Array, start: Float64Array, typical: Float64Array): Float64Array | undefined {
  const way = new Float64Array(x.length);
  let count = 0;
  for (let i = 0; i < x.length; i++) {
    if (!(Math.abs(x[i]) > GROWN * Math.max(Math.abs(start[i]), typical[i]))) continue;
    way[i] = x[i] - start[i];
    count++;
  }
  return count > 1 ? way : undefined;
}

/** Clears each slope that presses a variable against a bound, but changes `f` by at most `least` over its size. */
export function clearSlight(
  slopes: Float64Array,
  x: Float64Array,
  sizes: Float64Array,
  { lower, upper }: Box,
  least: number,
): Float64Array {
  for (let i = 0; i < x.length; i++)
    if ((x[i] === lower[i] || x[i] === upper[i]) && Math.abs(slopes[i]) * sizes[i] <= least) slopes[i] = 0;
  return slopes;
}

/** How much a model with this diagonal rises along each axis, over the given sizes. */
export function risesOf(diagonal: Float64Array, sizes: Float64Array): Float64Array {
  const rises = new Float64Array(diagonal.length);
  for (let k = 0; k < rises.length; k++) rises[k] = Math.abs(diagonal[k]) * (sizes[k] * sizes[k]);
  return rises;
}

/** The indices of the entries above `least`. */
export function indicesAbove(values: Float64Array, least: number): Int32Array {
  const indices = new Int32Array(values.length);
  let count = 0;
  for (let k = 0; k < values.length; k++) if (values[k] > least) indices[count++] = k;
  return indices.subarray(0, count);
}

/** Multiplies the weights by the sizes in place, and clears those whose rise is above `flat`. */
export function mixFlat(weights: Float64Array, sizes: Float64Array, rises: Float64Array, flat: number): Float64Array {
  for (let k = 0; k < weights.length; k++) weights[k] = rises[k] > flat ? 0 : weights[k] * sizes[k];
  return weights;
}

/** The indices of the `count` least entries, least first. */
export function leastOf(values: Float64Array, count: number): number[] {
  const least: number[] = [];
  for (let k = 0, largest = Infinity; k < values.length; k++) {
    if (least.length === count && !(values[k] < largest)) continue;
    let place = least.length;
    while (place > 0 && !(values[least[place - 1]] <= values[k])) place--;
    least.splice(place, 0, k);
    least.length = Math.min(least.length, count);
    largest = values[least[least.length - 1]];
  }
  return least;
}

/** `−|v|`, in a new array. */
export function negativeSizes(v: Float64Array): Float64Array {
  const out = new Float64Array(v.length);
  for (let k = 0; k < v.length; k++) out[k] = -Math.abs(v[k]);
  return out;
}
