import type { VectorStore } from "@arcopt/core";
import { type Address, type Instance, spareInstance } from "./kernels.js";

/** Shorter vectors do not repay an instance of their own. */
const SHORTEST = 512;
/** Entries per call of a kernel: the block that every column meets stays in the first-level cache. */
const BLOCK = 2048;
/** A block from elsewhere is copied to one of these stages: one for each vector that a kernel reads. */
const STAGES = 3;
const MOST_BYTES = 2 ** 30;

/**
 * Vectors in a WebAssembly instance of their own, whose memory is collected with them.
 * `undefined` if they are short, or the memory is not to be had.
 */
export function store(n: number, count: number): VectorStore | undefined {
  if (n < SHORTEST) return;
  const stride = 64 * Math.ceil(n / 8);
  const instance = spareInstance(8 * STAGES * BLOCK + Math.min(count * stride, MOST_BYTES));
  return instance && storeIn(instance, n, stride);
}

function storeIn({ kernels, buffer, first }: Instance, n: number, stride: number): VectorStore {
  const { inner, mix, mixInner } = kernels;
  const memory = new Float64Array(buffer);
  let free = first + 8 * STAGES * BLOCK;

  /** The address of a vector, or 0 for an array from elsewhere. */
  const addressOf = (v: Float64Array): Address => (v.buffer === buffer ? v.byteOffset : 0);

  /** The address of a block of the vector at `address`. */
  function place(v: Float64Array, address: Address, from: number, count: number, stage: number): Address {
    if (address > 0) return address + 8 * from;
    const staged = first + 8 * BLOCK * stage;
    memory.set(v.subarray(from, from + count), staged / 8);
    return staged;
  }

  return {
    allocate() {
      if (free + stride > buffer.byteLength) return new Float64Array(n);
      free += stride;
      return new Float64Array(buffer, free - stride, n);
    },
    dots(columns, v) {
      const sums = columns.map(() => 0);
      const addresses = columns.map(addressOf);
      for (let from = 0, own = addressOf(v); from < v.length; from += BLOCK) {
        const count = Math.min(BLOCK, v.length - from);
        const x = place(v, own, from, count, 0);
        for (let k = 0; k < columns.length; k++)
          sums[k] += inner(x, place(columns[k], addresses[k], from, count, 1), count);
      }
      return sums;
    },
    combine(columns, weights, out, other) {
      const addresses = columns.map(addressOf);
      const own = addressOf(out);
      const others = other ? addressOf(other) : 0;
      const last = columns.length - 1;
      let product = 0;
      for (let from = 0; from < out.length; from += BLOCK) {
        const count = Math.min(BLOCK, out.length - from);
        const target = own > 0 ? own + 8 * from : first;
        let sum = place(columns[0], addresses[0], from, count, 0);
        // A single column is mixed with none of itself.
        for (let k = Math.min(last, 1); k <= last; k++, sum = target) {
          const a = k <= 1 ? weights[0] : 1;
          const b = k > 0 ? weights[k] : 0;
          const column = k > 0 ? place(columns[k], addresses[k], from, count, 1) : sum;
          if (other && k === last) {
            const z = other === out ? target : place(other, others, from, count, 2);
            product += mixInner(target, a, sum, b, column, z, count);
          } else mix(target, a, sum, b, column, count);
        }
        if (own === 0) out.set(memory.subarray(first / 8, first / 8 + count), from);
      }
      return product;
    },
  };
}
