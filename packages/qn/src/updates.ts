// Secant updates of a dense symmetric matrix (Nocedal and Wright, 2006, chapters 6 and 18). Each costs O(n²).
import { addScaled, checkOptions, checkValue, dot, is, norm } from "@arcopt/core";

/** What one step showed. An update leaves `s`, `y` and `Bs` unchanged. */
export interface Secant {
  /** The step. Never zero. */
  readonly s: Float64Array;
  /** The change of the gradient along it. */
  readonly y: Float64Array;
  /** The matrix times `s`, before the update. */
  readonly Bs: Float64Array;
  /** `n` numbers of room for the update's own use. */
  readonly work: Float64Array;
}

/** `skipped`: the formula is unsafe for this pair. `satisfied`: the matrix fits it already. Neither changes it. */
export type UpdateOutcome = "updated" | "skipped" | "satisfied";

/** A formula that makes a matrix fit a step. It has no state. */
export interface Update {
  readonly name: string;
  /** Changes the symmetric `matrix`, flat by rows, in place. */
  apply(matrix: Float64Array, secant: Secant): UpdateOutcome;
}

/** `matrix += a·uuᵀ + b·vvᵀ`, symmetric to the last bit. */
export function addSquares(matrix: Float64Array, a: number, u: Float64Array, b = 0, v = u): void {
  const n = u.length;
  // With the roots of the weights inside the products, no square overflows.
  const [rootA, rootB] = [Math.sqrt(Math.abs(a)), Math.sqrt(Math.abs(b))];
  const [signA, signB] = [Math.sign(a), Math.sign(b)];
  for (let i = 0; i < n; i++) {
    const p = signA * (rootA * u[i]);
    const q = signB * (rootB * v[i]);
    for (let j = 0, k = i * n; j < n; j++, k++) matrix[k] += p * (rootA * u[j]) + q * (rootB * v[j]);
  }
}

/** Writes `y − Bs` to `work`, and returns its norm, or 0 if it is no more than rounding. */
function residual({ y, Bs, work }: Secant): number {
  const size = norm(addScaled(y, -1, Bs, work));
  return size > Number.EPSILON * norm(y) ? size : 0;
}

export interface Sr1UpdateOptions {
  /** With `r = y − Bs`, the update is skipped if `|rᵀs| < skipTolerance·‖r‖‖s‖`. Default 1e-8. */
  skipTolerance?: number;
}

/** The symmetric rank-one update. The matrix may turn indefinite, as the Hessian may. */
export function sr1Update(options: Sr1UpdateOptions = {}): Update {
  const { skipTolerance = 1e-8 } = checkOptions("sr1Update", options, { skipTolerance: is.nonNegative });
  return {
    name: "sr1",
    apply(matrix, secant) {
      const size = residual(secant);
      if (size === 0) return "satisfied";
      const rs = dot(secant.work, secant.s);
      if (!(Math.abs(rs) >= skipTolerance * size * norm(secant.s) && Number.isFinite(1 / rs))) return "skipped";
      addSquares(matrix, 1 / rs, secant.work);
      return "updated";
    },
  };
}

export interface BfgsUpdateOptions {
  /** The update is skipped unless `yᵀs` exceeds this, and its own rounding error. Default 0. */
  curvatureTolerance?: number;
}

function applyBfgs(matrix: Float64Array, { s, Bs }: Secant, y: Float64Array, tolerance: number): UpdateOutcome {
  const [ys, sBs] = [dot(y, s), dot(s, Bs)];
  let rounding = 0;
  for (let i = 0; i < s.length; i++) rounding += Number.EPSILON * Math.abs(y[i] * s[i]);
  if (!(ys > tolerance && ys > rounding && Number.isFinite(1 / ys + 1 / sBs))) return "skipped";
  addSquares(matrix, -1 / sBs, Bs, 1 / ys, y);
  return "updated";
}

/** The BFGS update. A positive definite matrix stays so. */
export function bfgsUpdate(options: BfgsUpdateOptions = {}): Update {
  const { curvatureTolerance = 0 } = checkOptions("bfgsUpdate", options, { curvatureTolerance: is.nonNegative });
  return { name: "bfgs", apply: (matrix, secant) => applyBfgs(matrix, secant, secant.y, curvatureTolerance) };
}

export interface DampedBfgsUpdateOptions {
  /** The least fraction of its curvature along the step that the matrix keeps. Default 0.2. */
  damping?: number;
  /** The update is skipped unless `sᵀBs` exceeds this. Default 0. */
  curvatureTolerance?: number;
}

/** BFGS with `y` moved towards `Bs` where the curvature is low or negative (Powell, 1978). */
export function dampedBfgsUpdate(options: DampedBfgsUpdateOptions = {}): Update {
  checkOptions("dampedBfgsUpdate", options, { damping: is.fraction, curvatureTolerance: is.nonNegative });
  const { damping = 0.2, curvatureTolerance = 0 } = options;
  return {
    name: "damped-bfgs",
    apply(matrix, secant) {
      const { s, y, Bs, work } = secant;
      const [ys, sBs] = [dot(y, s), dot(s, Bs)];
      if (!(sBs > curvatureTolerance)) return "skipped";
      const theta = ys < damping * sBs ? ((1 - damping) * sBs) / (sBs - ys) : 1;
      for (let i = 0; i < s.length; i++) work[i] = theta * y[i] + (1 - theta) * Bs[i];
      return applyBfgs(matrix, secant, work, 0);
    },
  };
}

/** Powell's symmetric Broyden update: the least change, in the Frobenius norm, that fits the step. */
export function psbUpdate(): Update {
  return {
    name: "psb",
    apply(matrix, secant) {
      if (residual(secant) === 0) return "satisfied";
      const { s, work: r } = secant;
      const [n, ss] = [s.length, dot(s, s)];
      if (!Number.isFinite(1 / ss)) return "skipped";
      addScaled(r, -dot(r, s) / (2 * ss), s, r);
      for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) matrix[i * n + j] += (r[i] * s[j] + s[i] * r[j]) / ss;
      return "updated";
    },
  };
}

/** Applies the first of the updates that changes the matrix. */
export function firstOf(...updates: Update[]): Update {
  if (updates.length === 0) throw new RangeError("firstOf needs one or more updates.");
  for (const update of updates) checkValue("firstOf: an update", update, is.part("apply"));
  return {
    name: updates.map(({ name }) => name).join(", then "),
    apply(matrix, secant) {
      let result: UpdateOutcome = "skipped";
      for (const update of updates) {
        const outcome = update.apply(matrix, secant);
        if (outcome === "updated") return outcome;
        if (outcome === "satisfied") result = outcome;
      }
      return result;
    },
  };
}
