// WASM memory is only a cache. Every result owns a copy of its data in JavaScript, and puts it back if another call
// has taken its place, so nothing needs disposal and memory stays near what the largest single call needs.
import { type Address, type Kernels, sharedInstance } from "./kernels.js";

/** Rows up to this length are copied faster by a loop than through a view. */
const SHORT_ROW = 48;
/** Small copies share a buffer of this many numbers, since allocating a buffer costs more than factorizing them. */
const SLAB = 8192;

/** A part of WASM memory, and the object whose data it holds now. */
export interface Slot {
  readonly address: Address;
  readonly view: Float64Array;
  owner: object | undefined;
}

/** A copy of a slot that holds a triangle of order `n`. */
export interface Saved {
  readonly n: number;
  readonly numbers: Float64Array;
  readonly start: number;
}

/** The layout of WASM memory for matrices of one order. Valid until the next call of `workspace`. */
export interface Workspace {
  readonly kernels: Kernels;
  readonly n: number;
  /** Vectors. */
  readonly x: Slot;
  readonly y: Slot;
  readonly z: Slot;
  /** Triangles, in the layout of `assembly/memory.ts`. */
  readonly held: Slot;
  readonly factor: Slot;
  readonly work: Slot;
  /** Where the extra space starts, and how many numbers it holds. */
  readonly end: Address;
  readonly extra: number;
}

let current: Workspace | undefined;
let slab: Float64Array | undefined;
let slabUsed = 0;

function layOut(n: number, extra: number): Workspace {
  const padded = 4 * Math.ceil(n / 4);
  const triangle = (padded * (padded + 4)) / 2;
  const { kernels, buffer, first } = sharedInstance(8 * (3 * padded + 3 * triangle + extra));
  let end = first;
  const take = (length: number, space = length): Slot => {
    const address = end;
    end += 8 * space;
    return { address, view: new Float64Array(buffer, address, length), owner: undefined };
  };
  const [x, y, z] = [take(n, padded), take(n, padded), take(n, padded)];
  const [held, factor, work] = [take(triangle), take(triangle), take(triangle)];
  return { kernels, n, x, y, z, held, factor, work, end, extra };
}

/** The workspace for order `n`, with room for `extra` numbers at its end. A new layout starts with empty slots. */
export function workspace(n: number, extra = 0): Workspace {
  if (current === undefined || current.n !== n || current.extra < extra) current = layOut(n, extra);
  return current;
}

/** Copies the lower triangle of `a` into a slot, in panels of four rows padded with zeros. */
export function upload(a: Float64Array, n: number, slot: Slot): void {
  const { view } = slot;
  slot.owner = undefined;
  for (let i = 0, start = 0; start < view.length; i++) {
    const width = (i | 3) + 1;
    const length = i < n ? Math.min(width, n) : 0;
    if (length > SHORT_ROW) view.set(a.subarray(i * n, i * n + length), start);
    else for (let j = 0; j < length; j++) view[start + j] = a[i * n + j];
    for (let j = length; j < width; j++) view[start + j] = 0;
    start += width;
  }
}

/** Copies a slot out of WASM memory, and makes the copy its owner. */
export function save(slot: Slot, n: number): Saved {
  const { view } = slot;
  let saved: Saved;
  if (view.length > SLAB / 4) {
    saved = { n, numbers: view.slice(), start: 0 };
  } else {
    if (slab === undefined || slabUsed + view.length > SLAB) {
      slab = new Float64Array(SLAB);
      slabUsed = 0;
    }
    slab.set(view, slabUsed);
    saved = { n, numbers: slab, start: slabUsed };
    slabUsed += view.length;
  }
  slot.owner = saved;
  return saved;
}

/** Puts a copy back into its slot, unless it is still there. */
export function restore(saved: Saved, slot: Slot): void {
  if (slot.owner === saved) return;
  slot.view.set(saved.numbers.subarray(saved.start, saved.start + slot.view.length));
  slot.owner = saved;
}
