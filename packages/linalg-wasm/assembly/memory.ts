// Arrays are bare addresses. Orders are padded with zeros to a multiple of four, and a matrix is cut into panels of
// four rows. A symmetric or triangular matrix keeps each panel up to the end of its 4 × 4 diagonal tile.
// A panel lies either by rows, or interleaved: column after column, four numbers each.

export function at(array: usize, index: i32): usize {
  return array + ((index as usize) << 3);
}

export function get(array: usize, index: i32): f64 {
  return load<f64>(at(array, index));
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(at(array, index), value);
}

export function getIndex(list: usize, index: i32): i32 {
  return load<i32>(at(list, index));
}

export function setIndex(list: usize, index: i32, value: i32): void {
  store<i32>(at(list, index), value);
}

/** An entry of a packed list of 32-bit integers. */
export function entryOf(list: usize, index: i32): i32 {
  return load<i32>(list + ((index as usize) << 2));
}

export function setEntry(list: usize, index: i32, value: i32): void {
  store<i32>(list + ((index as usize) << 2), value);
}

export function clear(array: usize, from: i32, to: i32): void {
  for (let i = from; i < to; i++) set(array, i, 0);
}

export function padded(n: i32): i32 {
  return (n + 3) & ~3;
}

/** The panel of a triangle that starts at row `top`, a multiple of four. */
export function panelOf(triangle: usize, top: i32): usize {
  return at(triangle, (top >> 1) * (top + 4));
}

/** Row `i` of a triangle that lies by rows. */
export function rowOf(triangle: usize, i: i32): usize {
  return at(panelOf(triangle, i & ~3), (i & 3) * padded(i + 1));
}
