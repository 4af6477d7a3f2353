// Nested dissection (George, 1973). A slab of variables cuts a grid in two, each side is ordered in the same way, and
// the slab goes last. It is quicker to find than minimum degree, and on a large grid it fills less.
import type { Axis } from "./grid.js";

/** A piece of so few variables keeps its order. Further cuts would save little fill, and make the panels narrow. */
const LEAF = 8;

/** The slab of an axis that starts at `level`. It has `size` variables, and `below` lie before it. */
interface Cut {
  axis?: Axis;
  level: number;
  size: number;
  below: number;
  /** The size of the slab, for each pair of variables that it separates. */
  cost: number;
}

/** Replaces `best` by any cheaper cut of `order[from…to − 1]` along an axis. `counts` is zero before and after. */
function improve(best: Cut, axis: Axis, order: Int32Array, from: number, to: number, counts: Int32Array): void {
  const { levels, reach } = axis;
  let least = axis.length;
  let most = 0;
  for (let k = from; k < to; k++) {
    const level = levels[order[k]];
    counts[level]++;
    least = Math.min(least, level);
    most = Math.max(most, level);
  }
  for (let level = least + 1, below = counts[least]; level + reach <= most; below += counts[level++]) {
    let size = 0;
    for (let k = level; k < level + reach; k++) size += counts[k];
    const cost = size / below / (to - from - below - size);
    if (!(cost < best.cost)) continue;
    best.axis = axis;
    best.level = level;
    best.size = size;
    best.below = below;
    best.cost = cost;
  }
  for (let level = least; level <= most; level++) counts[level] = 0;
}

/** Sorts `order[from…to − 1]` into the two sides of a cut, and then its slab. */
function split(cut: Cut, { levels, reach }: Axis, order: Int32Array, from: number, to: number, room: Int32Array): void {
  for (let k = from, low = from, high = from + cut.below, slab = to - cut.size; k < to; k++) {
    const offset = levels[order[k]] - cut.level;
    room[offset < 0 ? low++ : offset < reach ? slab++ : high++] = order[k];
  }
  for (let k = from; k < to; k++) order[k] = room[k];
}

/** An order of elimination for a grid. It overwrites `order`, which lists all the variables. */
export function dissect(axes: readonly Axis[], order: Int32Array): Int32Array {
  const room = new Int32Array(order.length);
  const counts = new Int32Array(Math.max(...axes.map(({ length }) => length)));
  // The pieces that are still to be cut, each as its end and its start.
  const pieces = [order.length, 0];
  while (pieces.length > 0) {
    const from = pieces.pop() as number;
    const to = pieces.pop() as number;
    if (to - from <= LEAF) continue;
    const cut: Cut = { axis: undefined, level: 0, size: 0, below: 0, cost: Infinity };
    for (const axis of axes) improve(cut, axis, order, from, to, counts);
    if (!cut.axis) continue;
    split(cut, cut.axis, order, from, to, room);
    pieces.push(from + cut.below, from, to - cut.size, from + cut.below);
  }
  return order;
}
