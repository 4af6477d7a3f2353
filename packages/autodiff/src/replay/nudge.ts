/** The golden ratio's multiples are spread evenly, and no two of them cancel. */
const GOLDEN = 0.6180339887498949;

/** Far enough to show a change in a term of second order, and near enough to stay in most domains. */
export const FAR = 2 ** -10;
/** Near enough to cross no other kink, and far enough for its square to survive being added to 1. */
export const NEAR = 2 ** -24;

/** Whether a person may have typed the number. At such points, terms vanish and cancel that elsewhere do not. */
export const isRound = (x: number): boolean => Math.fround(x) === x || Math.round(x * 1e4) / 1e4 === x;

/**
 * How far a nudge of size 1 moves variable `j`. It goes towards zero, and from zero upwards, so that it keeps within
 * the usual bounds of 0 and 1.
 */
export function nudgeOf(point: Float64Array, j: number): number {
  return (point[j] === 0 ? 1 : -point[j]) * (0.5 + 0.5 * (((j + 1) * GOLDEN) % 1));
}

/** A point beside `point`, in a direction that has nothing special about it. Only the variables move. */
export function nudged(point: Float64Array, variables: number, size: number): Float64Array {
  return point.map((x, j) => (j < variables ? x + size * nudgeOf(point, j) : x));
}
