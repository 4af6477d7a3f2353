// Short vectors, cut from shared blocks of memory. A buffer of its own costs a vector more than the arithmetic on it.

/** The entries of a block. No part of it is handed out twice, and it is freed once all of its vectors are. */
const BLOCK = 4096;
/** Up to this length the engine keeps a vector among its ordinary objects, which is quicker still. */
const INLINE = 8;

let block: ArrayBuffer | undefined;
let used = 0;

/** A new vector of zeros. It shares its `buffer`, so copy it with `slice` before the caller gets to keep it. */
export function vector(length: number): Float64Array {
  if (length <= INLINE || length > BLOCK / 4) return new Float64Array(length);
  if (!block || used + length > BLOCK) {
    block = new ArrayBuffer(BLOCK * Float64Array.BYTES_PER_ELEMENT);
    used = 0;
  }
  used += length;
  return new Float64Array(block, (used - length) * Float64Array.BYTES_PER_ELEMENT, length);
}

export function copyOf(source: Float64Array): Float64Array {
  const copy = vector(source.length);
  for (let i = 0; i < copy.length; i++) copy[i] = source[i];
  return copy;
}

/** As `source.map(entry)`, which is several times slower. */
export function mapped(source: Float64Array, entry: (value: number, index: number) => number): Float64Array {
  const out = vector(source.length);
  for (let i = 0; i < out.length; i++) out[i] = entry(source[i], i);
  return out;
}
