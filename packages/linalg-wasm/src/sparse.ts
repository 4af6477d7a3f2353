import type { EnvelopeLayout, HeldSparse, SparseLayout, SupernodalLayout } from "@arcopt/core";
import { type Address, type Kernels, spareInstance } from "./kernels.js";

/** A smaller factor does not repay an instance of its own. */
const SMALLEST = 1000;
/** The lists of `n + 4` indices that the supernodal kernels need for themselves. */
const SCRATCH_LISTS = 9;
/** The kernels keep addresses in signed 32-bit integers. */
const MOST_BYTES = 2 ** 31 - 2 ** 20;

/** The kernels of one kind of layout. They work in place, on a factor and on a vector in the factor's order. */
interface Method {
  /** The lists to copy into the instance. */
  readonly lists: readonly Int32Array[];
  readonly scratchBytes: number;
  start(kernels: Kernels, factor: Address, lists: Address[], scratch: Address): InPlace;
}

interface InPlace {
  chol(shift: number): 0 | 1;
  solve(x: Address): void;
}

function byPanels({ order, firsts, rowStarts, rows, offsets }: SupernodalLayout): Method {
  return {
    lists: [firsts, rowStarts, rows, offsets],
    scratchBytes: 4 * SCRATCH_LISTS * (order.length + 4),
    start(kernels, factor, lists, scratch) {
      kernels.layOutPanels(order.length, firsts.length - 1, factor, scratch, ...lists);
      return { chol: kernels.factorPanels, solve: kernels.solvePanels };
    },
  };
}

function byRows({ order: { length: n }, firsts, bases }: EnvelopeLayout): Method {
  return {
    lists: [firsts, bases],
    scratchBytes: 0,
    start: (kernels, factor, lists) => ({
      chol: (shift) => kernels.factorEnvelope(factor, lists[0], lists[1], n, shift),
      solve: (x) => kernels.solveEnvelope(factor, lists[0], lists[1], n, x),
    }),
  };
}

/** A sparse factor in a WebAssembly instance of its own, whose memory is collected with it. */
export function holdSparse(layout: SparseLayout): HeldSparse | undefined {
  const { order, targets, size } = layout;
  const n = order.length;
  const method = layout.kind === "supernodal" ? byPanels(layout) : byRows(layout);
  const lists = [order, targets, ...method.lists];
  // The block kernels read a few entries past the end of the factor, so the factor comes first.
  const numbers = size + targets.length + 2 * n;
  const bytes = lists.reduce((sum, list) => sum + list.byteLength, 8 * numbers + method.scratchBytes);
  const instance = size >= SMALLEST && bytes <= MOST_BYTES ? spareInstance(bytes) : undefined;
  if (!instance) return;
  const { kernels, buffer, first: factor } = instance;
  const entries = new Float64Array(buffer, factor + 8 * size, targets.length);
  const vector = new Float64Array(buffer, entries.byteOffset + entries.byteLength, n);
  const reordered = vector.byteOffset + 8 * n;
  let free: Address = factor + 8 * numbers;
  const [orderAt, targetsAt, ...others] = lists.map((list) => {
    new Int32Array(buffer, free, list.length).set(list);
    free += list.byteLength;
    return free - list.byteLength;
  });
  const inPlace = method.start(kernels, factor, others, free);
  // A full band in its own order, which is common, needs no lists of places.
  const packed =
    size === targets.length && kernels.isIdentity(targetsAt, size) && new Float64Array(buffer, factor, size);
  const inOrder = kernels.isIdentity(orderAt, n);
  return {
    chol(values, shift) {
      (packed || entries).set(values);
      if (!packed) kernels.scatter(entries.byteOffset, targetsAt, entries.length, factor, size);
      return inPlace.chol(shift) === 1;
    },
    solve(b, out) {
      vector.set(b);
      if (inOrder) inPlace.solve(vector.byteOffset);
      else {
        kernels.gather(vector.byteOffset, orderAt, n, reordered);
        inPlace.solve(reordered);
        kernels.scatter(reordered, orderAt, n, vector.byteOffset, n);
      }
      out.set(vector);
    },
  };
}
