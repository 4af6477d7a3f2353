// A Jacobian by differences of the values. They stay inside the box, and turn around where a value is not finite.
import { neighbour, type Run, type Task } from "@arcopt/core";

export type Values = (x: Float64Array) => Task<Float64Array>;

/** A difference within this many roundings of the value says little, so its step is lengthened. */
const DROWNED = 1e4;
const GROWTH = 100;
/** The longest step, as a share of the variable's size or of 1. */
const LONGEST = 1e-3;

/** The relative error of the differences. */
export const accuracyOf = (central: boolean): number => Number.EPSILON ** (central ? 2 / 3 : 1 / 2);

interface Sample {
  readonly offset: number;
  readonly values: Float64Array;
}

function* sampleAt(values: Values, x: Float64Array, j: number, moved: number): Task<Sample | undefined> {
  if (moved === x[j]) return;
  const shifted = x.slice();
  shifted[j] = moved;
  const found = yield* values(shifted);
  return found.every(Number.isFinite) ? { offset: moved - x[j], values: found } : undefined;
}

/** The slopes along variable `j`: of a line through two points, or if `central` of a parabola through three. */
function* column(
  run: Run,
  values: Values,
  x: Float64Array,
  base: Float64Array,
  j: number,
  central: boolean,
): Task<Float64Array> {
  const longest = LONGEST * Math.max(Math.abs(x[j]), run.scale?.[j] ?? 1);
  for (let step = Number.EPSILON ** (central ? 1 / 3 : 1 / 2) * run.size(j, x[j]); ; step *= GROWTH) {
    const ahead = neighbour(run, j, x[j], step);
    if (ahead === x[j]) return base.map(() => 0);
    const behind = neighbour(run, j, x[j], x[j] - ahead);
    const near = (yield* sampleAt(values, x, j, ahead)) ?? (yield* sampleAt(values, x, j, behind));
    if (!near) return base.map(() => Number.NaN);
    const rises = near.values.map((value, i) => value - base[i]);
    const lost = (rise: number, i: number): boolean => Math.abs(rise) < DROWNED * Number.EPSILON * Math.abs(base[i]);
    // No change at all is the rule for a variable that a row ignores, unless a tiny start has made the step tiny too.
    const faint = rises.some((rise, i) => lost(rise, i) && (rise !== 0 || step < Number.EPSILON ** (3 / 4)));
    if (faint && step * GROWTH <= longest) continue;
    if (!central) return rises.map((rise) => rise / near.offset);
    const opposite = (behind - x[j]) * near.offset < 0 ? yield* sampleAt(values, x, j, behind) : undefined;
    const far = opposite ?? (yield* sampleAt(values, x, j, x[j] + near.offset / 2));
    const [a, b] = [near.offset, far?.offset ?? 0];
    return rises.map((rise, i) => (far ? ((rise / a) * b - ((far.values[i] - base[i]) / b) * a) / (b - a) : rise / a));
  }
}

/** Writes the Jacobian at `x`, where the values are `base`, flat by rows. */
export function* differenceJacobian(
  run: Run,
  values: Values,
  x: Float64Array,
  base: Float64Array,
  central: boolean,
  out: Float64Array,
): Task<void> {
  const { n } = run;
  const columns = yield* run.evaluator.together(n, (j) => column(run, values, x, base, j, central));
  for (let j = 0; j < n; j++) for (let i = 0; i < base.length; i++) out[i * n + j] = columns[j][i];
}
