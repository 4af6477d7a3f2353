// The Hessian, column by column. Most of a sweep's time goes into finding its operands, so four share one sweep.
import { FIRST_INPUT, type Program } from "../tape/program.js";
import type { Curvature } from "./curvature.js";

const LANES = 4;
/** Past this many slots, the memory of four sweeps is worth more than the time that they save. */
const MOST_SLOTS = 2_000_000;

/** Receives column `j`, whose entry `i` is `entries[start + i * stride]`. */
export type ColumnVisitor = (j: number, entries: Float64Array, start: number, stride: number) => void;

function sweepForward({ first, left, right, byLeft, byRight }: Program, rates: Float64Array): void {
  for (let k = 0, y = LANES * first; k < left.length; k++, y += LANES) {
    const a = LANES * left[k];
    const b = LANES * right[k];
    const byA = byLeft[k];
    const byB = byRight[k];
    rates[y] = byA * rates[a] + byB * rates[b];
    rates[y + 1] = byA * rates[a + 1] + byB * rates[b + 1];
    rates[y + 2] = byA * rates[a + 2] + byB * rates[b + 2];
    rates[y + 3] = byA * rates[a + 3] + byB * rates[b + 3];
  }
}

/** Adds `factor` times the four numbers at `from` to the four at `to`. */
function addLanes(target: Float64Array, to: number, factor: number, source: Float64Array, from: number): void {
  target[to] += factor * source[from];
  target[to + 1] += factor * source[from + 1];
  target[to + 2] += factor * source[from + 2];
  target[to + 3] += factor * source[from + 3];
}

function spread({ p, q, factors, count }: Curvature, rates: Float64Array, adjoints: Float64Array): void {
  for (let t = 0; t < count; t++) {
    const a = LANES * p[t];
    const b = LANES * q[t];
    addLanes(adjoints, a, a === b ? 2 * factors[t] : factors[t], rates, b);
    if (a !== b) addLanes(adjoints, b, factors[t], rates, a);
  }
}

function sweepBack({ first, left, right, byLeft, byRight }: Program, adjoints: Float64Array): void {
  for (let k = left.length - 1; k >= 0; k--) {
    const y = LANES * (first + k);
    addLanes(adjoints, LANES * left[k], byLeft[k], adjoints, y);
    if (byRight[k] !== 0) addLanes(adjoints, LANES * right[k], byRight[k], adjoints, y);
  }
}

/** These sweeps do not skip zeros as the single ones do, so they serve only where every number is finite. */
function visitInLanes(curvature: Curvature, visit: ColumnVisitor): void {
  const { program } = curvature.tape;
  const size = LANES * program.values.length;
  curvature.lanes ??= [new Float64Array(size), new Float64Array(size)];
  const [rates, adjoints] = curvature.lanes;
  for (let j = 0; j < program.variables; j += LANES) {
    const lanes = Math.min(LANES, program.variables - j);
    rates.fill(0, 0, LANES * program.first);
    for (let lane = 0; lane < lanes; lane++) rates[LANES * (FIRST_INPUT + j + lane) + lane] = 1;
    sweepForward(program, rates);
    spread(curvature, rates, adjoints.fill(0));
    sweepBack(program, adjoints);
    for (let lane = 0; lane < lanes; lane++) visit(j + lane, adjoints, LANES * FIRST_INPUT + lane, LANES);
  }
}

export function visitColumns(curvature: Curvature, visit: ColumnVisitor): void {
  const { program, singular } = curvature.tape;
  if (program.variables > 1 && program.values.length <= MOST_SLOTS && !singular && curvature.isFinite) {
    visitInLanes(curvature, visit);
    return;
  }
  const [v, product] = [new Float64Array(program.variables), new Float64Array(program.variables)];
  for (let j = 0; j < v.length; j++) {
    v[j] = 1;
    curvature.multiply(v, product);
    v[j] = 0;
    visit(j, product, 0, 1);
  }
}
