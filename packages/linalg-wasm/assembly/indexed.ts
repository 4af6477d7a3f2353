// Loops over lists of places.
import { at, entryOf, get, set } from "./memory";

/** `out[k] = source[places[k]]` */
export function gather(source: usize, places: usize, count: i32, out: usize): void {
  for (let k = 0; k < count; k++) set(out, k, get(source, entryOf(places, k)));
}

/** `out[places[k]] = values[k]`, and the rest of its `size` entries are zero. */
export function scatter(values: usize, places: usize, count: i32, out: usize, size: i32): void {
  if (size > count) memory.fill(out, 0, at(0, size));
  for (let k = 0; k < count; k++) set(out, entryOf(places, k), get(values, k));
}

/** Whether `places[k]` is `k` throughout. */
export function isIdentity(places: usize, count: i32): bool {
  for (let k = 0; k < count; k++) if (entryOf(places, k) !== k) return false;
  return true;
}
