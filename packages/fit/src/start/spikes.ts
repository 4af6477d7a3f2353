// The search uses least squares, which one wild row can mislead. Under a robust loss it gets data without such rows.
import { robustDeviation } from "../squares/robust.js";

/** A row is compared with the median of itself and this many neighbours on each side. */
const NEIGHBOURS = 2;
/** It is wild if it is further from that than this many times the spread of the whole response. */
const WILD = 3;

/** The response, with each lone spike replaced by the median of its neighbours along the axis (Hampel's filter). */
export function withoutSpikes(response: Float64Array, axis: Float64Array): Float64Array {
  const order = Uint32Array.from(axis.keys()).sort((first, second) => axis[first] - axis[second]);
  const width = Math.min(2 * NEIGHBOURS + 1, order.length);
  const medians = new Float64Array(response.length);
  for (const [place, row] of order.entries()) {
    const from = Math.max(0, Math.min(place - NEIGHBOURS, order.length - width));
    medians[row] = Float64Array.from(order.subarray(from, from + width), (other) => response[other]).sort()[width >> 1];
  }
  const centre = medians.toSorted()[medians.length >> 1];
  const limit = WILD * robustDeviation(response.map((value) => value - centre));
  return response.map((value, row) => (Math.abs(value - medians[row]) > limit ? medians[row] : value));
}
