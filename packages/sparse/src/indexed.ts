// Loops over lists of places. Each is a function of its own, which V8 compiles once for all its callers.

/** `out[k] = source[places[k]]`. If the places ascend, `out` may be `source`. */
export function gather(source: Float64Array, places: Int32Array, out: Float64Array): Float64Array {
  for (let k = 0; k < places.length; k++) out[k] = source[places[k]];
  return out;
}

/** `out[places[k]] = values[k]` */
export function scatter(values: Float64Array, places: Int32Array, out: Float64Array): Float64Array {
  for (let k = 0; k < places.length; k++) out[places[k]] = values[k];
  return out;
}

/** `out[places[k]] = value` */
export function fillAt(value: number, places: Int32Array, out: Float64Array): Float64Array {
  for (let k = 0; k < places.length; k++) out[places[k]] = value;
  return out;
}

/** `out[places[k]] += values[k]` */
export function scatterSums(values: ArrayLike<number>, places: Int32Array, out: Float64Array): Float64Array {
  for (let k = 0; k < places.length; k++) out[places[k]] += values[k];
  return out;
}

/** Whether `places[k]` is `k` throughout. */
export function isIdentity(places: Int32Array): boolean {
  for (let k = 0; k < places.length; k++) if (places[k] !== k) return false;
  return true;
}
