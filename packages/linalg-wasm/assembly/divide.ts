// Cuppen's divide and conquer for a tridiagonal matrix. Eigenpairs stay unsorted: row `i` of `vectors` belongs to
// `values[i]`, and a merge rewrites only the rows that do not deflate.
import { at, get, getIndex, padded, set, setIndex } from "./memory";
import { multiplyPanels, TILE } from "./panels";
import { findRoot, refitWeights, twoEigenvectors } from "./secular";

/** What a merge may neglect, relative to the norm of its block. */
const TOLERANCE: f64 = 2 * f64.EPSILON;
/** Flags for the halves of a block in which a row has entries. */
const FIRST = 1;
const SECOND = 2;
/** The scratch that `diagonalize` needs beside its square, in vectors. */
export const DIVIDE_VECTORS = 16;

let values: usize = 0;
let vectors: usize = 0;
let stride = 0;
/** Old rows, as interleaved panels of four components. */
let packed: usize = 0;
// Indexed by row.
let coupling: usize = 0;
let halves: usize = 0;
// Indexed by pole: the rows that do not deflate, in ascending order.
let rows: usize = 0;
let poles: usize = 0;
let weights: usize = 0;
let origins: usize = 0;
let offsets: usize = 0;
/** The poles whose rows have entries in one half. */
let members: usize = 0;
// Panels of four eigenvectors of the secular problem: whole, and cut down to the members.
let mixture: usize = 0;
let memberMixture: usize = 0;

function vector(row: i32): usize {
  return at(vectors, row * stride);
}

/** Lists the indices `from ≤ i < to` by ascending key. Insertion is enough beside the O(n³) work around it. */
export function sortIndices(keys: usize, from: i32, to: i32, list: usize): void {
  for (let i = from; i < to; i++) {
    let place = i - from;
    for (; place > 0 && get(keys, getIndex(list, place - 1)) > get(keys, i); place--) {
      setIndex(list, place, getIndex(list, place - 1));
    }
    setIndex(list, place, i);
  }
}

/** If their values are close enough, rotates two eigenpairs so that `row` takes all the coupling of `previous`. */
function absorb(previous: i32, row: i32, from: i32, to: i32, tolerance: f64): bool {
  const p = get(coupling, previous);
  const q = get(coupling, row);
  const gap = get(values, row) - get(values, previous);
  if (abs(gap * p * q) > tolerance * (p * p + q * q)) return false;
  const length = sqrt(p * p + q * q);
  const cosine = q / length;
  const sine = p / length;
  for (let j = from; j < to; j++) {
    const x = get(vector(previous), j);
    const y = get(vector(row), j);
    set(vector(previous), j, cosine * x - sine * y);
    set(vector(row), j, sine * x + cosine * y);
  }
  set(values, previous, get(values, previous) + sine * sine * gap);
  set(values, row, get(values, row) - sine * sine * gap);
  set(coupling, row, length);
  setIndex(halves, row, getIndex(halves, row) | getIndex(halves, previous));
  return true;
}

/** Lists in `rows` the eigenpairs that the coupling of strength `rho` disturbs, and counts them. */
function deflate(from: i32, to: i32, rho: f64, tolerance: f64): i32 {
  sortIndices(values, from, to, rows);
  let count = 0;
  for (let i = 0; i < to - from; i++) {
    const row = getIndex(rows, i);
    if (rho * abs(get(coupling, row)) <= tolerance) continue;
    if (count > 0 && absorb(getIndex(rows, count - 1), row, from, to, tolerance)) count--;
    setIndex(rows, count++, row);
  }
  return count;
}

function copyFour(source: usize, target: usize): void {
  v128.store(target, v128.load(source));
  v128.store(target, v128.load(source, 16), 16);
}

/** Replaces the components `from ≤ j < to`, one half of a block, of the listed rows by those of the new vectors. */
function mix(from: i32, to: i32, half: i32, count: i32): void {
  let size = 0;
  for (let k = 0; k < count; k++) if (getIndex(halves, getIndex(rows, k)) & half) setIndex(members, size++, k);
  for (let m = 0; m < size; m++) {
    const old = vector(getIndex(rows, getIndex(members, m)));
    for (let j = from; j < to; j += 4) copyFour(at(old, j), at(packed, (j - from) * size + 4 * m));
  }
  // Lanes past the last root or component hold leftovers, whose products are never stored.
  for (let k = 0; k < count; k += 4) {
    for (let i = k; i < min(k + 4, count); i += 2) {
      twoEigenvectors(poles, weights, count, v128.load(at(origins, i)), v128.load(at(offsets, i)), at(mixture, i - k));
    }
    for (let m = 0; m < size; m++) copyFour(at(mixture, 4 * getIndex(members, m)), at(memberMixture, 4 * m));
    for (let j = from; j < to; j += 4) {
      multiplyPanels(memberMixture, at(packed, (j - from) * size), size);
      for (let i = 0; i < min(4, count - k); i++) {
        const target = at(vector(getIndex(rows, k + i)), j);
        if (j + 4 <= to) copyFour(at(TILE, 4 * i), target);
        else for (let c = 0; c < to - j; c++) set(target, c, get(TILE, 4 * i + c));
      }
    }
  }
}

/** Joins two solved halves across the off-diagonal entry `link`. */
function merge(from: i32, middle: i32, to: i32, link: f64): void {
  const rho = abs(link);
  let norm = rho;
  for (let row = from; row < to; row++) {
    const first = row < middle;
    set(coupling, row, first ? get(vector(row), middle - 1) : copysign(1.0, link) * get(vector(row), middle));
    setIndex(halves, row, first ? FIRST : SECOND);
    norm = max(norm, abs(get(values, row)));
  }
  const count = deflate(from, to, rho, max(TOLERANCE * norm, 1e-200));
  // A block may be far smaller than the matrix, so the secular equation gets its own power of two.
  const unit = reinterpret<f64>(reinterpret<i64>(norm) & 0x7ff0000000000000);
  for (let k = 0; k < count; k++) {
    set(poles, k, get(values, getIndex(rows, k)) / unit);
    set(weights, k, get(coupling, getIndex(rows, k)) * sqrt(rho / unit));
  }
  for (let k = 0; k < count; k++) {
    findRoot(poles, weights, count, (2 * rho) / unit, k, origins, offsets);
    set(values, getIndex(rows, k), (get(origins, k) + get(offsets, k)) * unit);
  }
  refitWeights(poles, weights, count, origins, offsets);
  mix(from, middle, FIRST, count);
  mix(middle, to, SECOND, count);
}

function conquer(offDiagonal: usize, from: i32, to: i32): void {
  if (to - from === 1) set(vector(from), from, 1);
  if (to - from <= 1) return;
  const middle = (from + to) >> 1;
  const link = get(offDiagonal, middle - 1);
  set(values, middle - 1, get(values, middle - 1) - abs(link));
  set(values, middle, get(values, middle) - abs(link));
  conquer(offDiagonal, from, middle);
  conquer(offDiagonal, middle, to);
  merge(from, middle, to, link);
}

/**
 * Turns `diagonal` into the eigenvalues, and writes the eigenvectors to the rows of `out`, a padded square. It needs
 * another such `square`, and `DIVIDE_VECTORS` padded vectors of `scratch`.
 */
export function diagonalize(
  diagonal: usize,
  offDiagonal: usize,
  n: i32,
  out: usize,
  square: usize,
  scratch: usize,
): void {
  values = diagonal;
  vectors = out;
  stride = padded(n);
  packed = square;
  coupling = scratch;
  halves = at(coupling, stride);
  rows = at(halves, stride);
  poles = at(rows, stride);
  weights = at(poles, stride);
  origins = at(weights, stride);
  offsets = at(origins, stride);
  members = at(offsets, stride);
  mixture = at(members, stride);
  memberMixture = at(mixture, 4 * stride);
  memory.fill(vectors, 0, at(0, stride * stride));
  conquer(offDiagonal, 0, n);
}
