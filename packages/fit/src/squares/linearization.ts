import { isSamePoint } from "../evaluation/work.js";

/** `[J r] = Q [R c]`, with each row weighted as the loss asks. */
export interface Linearization {
  /** The columns of R, which has the singular values of J. */
  readonly columns: Float64Array[];
  /** c, the part of the residuals that a step can remove. */
  readonly projection: Float64Array;
  /** JᵀJ, if J is so well conditioned that this will do. With many parameters it saves a costly SVD. */
  readonly normal?: Float64Array;
}

/** From the square triangle of `[J r]`, flat by rows. */
export function linearizationOf(triangle: Float64Array, n: number): Linearization {
  const column = (j: number) => new Float64Array(n).map((_, i) => triangle[i * (n + 1) + j]);
  return { columns: Array.from({ length: n }, (_, j) => column(j)), projection: column(n) };
}

/** What is known of a sum of squares at one point. */
export interface Expansion {
  f?: number;
  /** Whether the quick way to the linearization has been tried. */
  hadProducts?: boolean;
  linearization?: Linearization;
  /** The Hessian less RᵀR: what Gauss–Newton leaves out, namely the curvature of the model and that of the loss. */
  remainder?: Float64Array;
}

/** Enough for the current point to outlast the trials and probes around it. */
const KEPT = 8;

/** The expansions at the points that were used last. Each takes a pass over the data to make, and little room. */
export class Expansions {
  private readonly recent: { x: Float64Array; expansion: Expansion }[] = [];

  at(x: Float64Array): Expansion {
    const place = this.recent.findIndex((entry) => isSamePoint(entry.x, x));
    const [entry] = place < 0 ? [{ x: x.slice(), expansion: {} }] : this.recent.splice(place, 1);
    if (this.recent.unshift(entry) > KEPT) this.recent.pop();
    return entry.expansion;
  }
}
