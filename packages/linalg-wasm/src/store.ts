import type { VectorStore } from "@arcopt/core";
import { type Address, type Instance, spareInstance } from "./kernels.js";

/** Shorter vectors do not repay an instance of their own. */
const SHORTEST = 512;
/** Entries per call of a kernel: the block that every column meets stays in the first-level cache. */
const BLOCK = 2048;
const MOST_BYTES = 2 ** 30;

/**
 * Vectors in a WebAssembly instance of their own, whose memory is collected with them.
 * `undefined` if they are short, or the memory is not to be had.
 */
export function store(n: number, count: number): VectorStore | undefined {
  if (n < SHORTEST) return;
  const stride = 64 * Math.ceil(n / 8);
  const instance = spareInstance(16 * BLOCK + Math.min(count * stride, MOST_BYTES));
  return instance && storeIn(instance, n, stride);
}

function storeIn({ kernels: { inner, mix }, buffer, first }: Instance, n: number, stride: number): VectorStore {
  const stages = [0, 1].map((k) => new Float64Array(buffer, first + 8 * BLOCK * k, BLOCK));
  let free = first + 16 * BLOCK;

  /** The address of a block. That of an array from elsewhere is copied to a stage. */
  function place(v: Float64Array, from: number, count: number, stage: number): Address {
    if (v.buffer === buffer) return v.byteOffset + 8 * from;
    stages[stage].set(v.subarray(from, from + count));
    return stages[stage].byteOffset;
  }

  return {
    allocate() {
      if (free + stride > buffer.byteLength) return new Float64Array(n);
      free += stride;
      return new Float64Array(buffer, free - stride, n);
    },
    dots(columns, v) {
      const sums = columns.map(() => 0);
      for (let from = 0; from < v.length; from += BLOCK) {
        const count = Math.min(BLOCK, v.length - from);
        const x = place(v, from, count, 0);
        for (let k = 0; k < columns.length; k++) sums[k] += inner(x, place(columns[k], from, count, 1), count);
      }
      return sums;
    },
    combine(columns, weights, out) {
      const resident = out.buffer === buffer;
      for (let from = 0; from < out.length; from += BLOCK) {
        const count = Math.min(BLOCK, out.length - from);
        const target = resident ? out.byteOffset + 8 * from : stages[0].byteOffset;
        let sum = place(columns[0], from, count, 0);
        if (columns.length === 1) mix(target, weights[0], sum, 0, sum, count);
        for (let k = 1; k < columns.length; k++, sum = target) {
          mix(target, k === 1 ? weights[0] : 1, sum, weights[k], place(columns[k], from, count, 1), count);
        }
        if (!resident) out.set(stages[0].subarray(0, count), from);
      }
    },
  };
}
