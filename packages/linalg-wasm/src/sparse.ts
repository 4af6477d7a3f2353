import type { HeldSparse, SupernodalLayout } from "@arcopt/core";
import { type Address, spareInstance } from "./kernels.js";

/** A smaller factor does not repay an instance of its own. */
const SMALLEST = 1000;
/** The lists of `n` indices that the kernels need for themselves. */
const SCRATCH_LISTS = 7;
/** The kernels keep addresses in signed 32-bit integers. */
const MOST_BYTES = 2 ** 31 - 2 ** 20;

/** A sparse factor in a WebAssembly instance of its own, whose memory is collected with it. */
export function holdSparse(layout: SupernodalLayout): HeldSparse | undefined {
  const { order, firsts, rowStarts, rows, offsets, targets } = layout;
  const [n, size] = [order.length, offsets[offsets.length - 1]];
  const lists = [order, firsts, rowStarts, rows, offsets, targets];
  const indices = lists.reduce((sum, list) => sum + list.length, lists.length + SCRATCH_LISTS * n);
  // The block kernels read one row past the end of the factor, so the factor comes first.
  const numbers = size + targets.length + 2 * n;
  const bytes = 8 * numbers + 4 * indices;
  const instance = size >= SMALLEST && bytes <= MOST_BYTES ? spareInstance(bytes) : undefined;
  if (!instance) return;
  const { kernels, buffer, first } = instance;
  const entries = new Float64Array(buffer, first + 8 * size, targets.length);
  const vector = new Float64Array(buffer, entries.byteOffset + entries.byteLength, n);
  let free: Address = first + 8 * numbers;
  const upload = (list: ArrayLike<number>): Address => {
    new Int32Array(buffer, free, list.length).set(list);
    free += 4 * list.length;
    return free - 4 * list.length;
  };
  const addresses = lists.map(upload);
  const table = upload(addresses);
  kernels.layOutSparse(n, firsts.length - 1, table, free, first);
  return {
    chol(values, shift) {
      entries.set(values);
      return kernels.factorSparse(entries.byteOffset, addresses[5], entries.length, shift) === 1;
    },
    solve(b) {
      vector.set(b);
      kernels.solveSparse(vector.byteOffset, vector.byteOffset + 8 * n);
      return vector.slice();
    },
  };
}
