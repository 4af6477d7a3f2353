// Recognizes the pattern of a grid, in two or more dimensions, whose variables are numbered line by line.
import type { Triangle } from "./triangle.js";

/** A grid must be this many times as long as its stencil reaches, in every direction. */
export const ROOMY = 6;
/** Rows at these shares of `n` suggest the lengths of the lines. One on an edge lacks entries, so the fullest counts. */
const SAMPLES = [0.6287, 0.4113, 0.7531, 0.2713, 0.5419];
/** With more dimensions than this, the diagonal directions are too many to try. */
const MOST_DIMENSIONS = 3;

/** A direction in the grid. */
export interface Axis {
  /** How far along it each variable lies, from 0 up to `length`. */
  readonly levels: Int32Array;
  readonly length: number;
  /** The most levels that lie between two neighbours. A slab of so many levels cuts the grid in two. */
  readonly reach: number;
}

function axisOf({ n, starts, columns }: Triangle, levels: Int32Array, length: number): Axis {
  return { levels, length, reach: reachOf(n, starts, columns, levels) };
}

function reachOf(n: number, starts: Int32Array, columns: Int32Array, levels: Int32Array): number {
  let reach = 0;
  for (let i = 0, k = 0; i < n; i++)
    for (const end = starts[i + 1]; k < end; k++) reach = Math.max(reach, Math.abs(levels[i] - levels[columns[k]]));
  return reach;
}

/** The axis whose level rises every `stride` variables and starts again after `period`, if the pattern keeps to it. */
function coordinate(triangle: Triangle, stride: number, period: number): Axis | undefined {
  const { n } = triangle;
  const length = period / stride;
  if (period % stride !== 0 || n % period !== 0 || length < ROOMY) return;
  const levels = new Int32Array(n);
  for (let level = 1; level < length; level++) levels.fill(level, level * stride, (level + 1) * stride);
  for (let filled = period; filled < n; filled *= 2) levels.copyWithin(filled, 0, filled);
  const axis = axisOf(triangle, levels, length);
  return axis.reach > 0 && ROOMY * axis.reach <= length ? axis : undefined;
}

function addLevels(a: Int32Array, sign: number, b: Int32Array, base: number): Int32Array {
  const levels = new Int32Array(a.length);
  for (let i = 0; i < a.length; i++) levels[i] = a[i] + sign * b[i] + base;
  return levels;
}

/** The diagonal directions in which the stencil is thin. Under a five-point stencil they give the smallest slabs. */
function diagonalsOf(triangle: Triangle, [first, ...others]: Axis[]): Axis[] {
  let diagonals = [first];
  for (const { levels, length, reach } of others) {
    diagonals = diagonals.flatMap((axis) =>
      [1, -1]
        .map((sign) => addLevels(axis.levels, sign, levels, sign < 0 ? length : 0))
        .map((sum) => axisOf(triangle, sum, axis.length + length))
        .filter((diagonal) => diagonal.reach < axis.reach + reach),
    );
  }
  return diagonals;
}

/** The directions in which a grid can be cut, or `undefined` if the pattern is not that of a grid. */
export function gridAxes(triangle: Triangle): Axis[] | undefined {
  const { n, starts, columns } = triangle;
  const entries = (i: number): number => starts[i + 1] - starts[i];
  const row = SAMPLES.map((share) => Math.floor(share * n)).reduce((i, j) => (entries(j) > entries(i) ? j : i));
  const axes: Axis[] = [];
  let stride = 1;
  for (let k = starts[row + 1] - 2; k >= starts[row] && axes.length < MOST_DIMENSIONS - 1; k--) {
    const axis = coordinate(triangle, stride, row - columns[k]);
    if (!axis) continue;
    axes.push(axis);
    stride *= axis.length;
  }
  const last = axes.length > 0 && coordinate(triangle, stride, n);
  return last ? [...axes, last, ...diagonalsOf(triangle, [...axes, last])] : undefined;
}
