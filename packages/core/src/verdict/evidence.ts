// What the convergence test has found out about a point. It is plain data, from which `decide` makes the verdict.
import type { Verdict } from "./stopping.js";

/** The sizes against which a change of `f` is called small. */
export interface Levels {
  /** `f` at the point. */
  readonly f: number;
  /** How far `f` has fallen since the start. */
  readonly gain: number;
  /** The change of `f` that need not be real. */
  readonly noise: number;
  /** The error of a value of `f` beyond rounding, as stated or measured. `noise` includes it. */
  readonly deviation?: number;
  /** The part of `noise` that rounding explains, if that is not all. */
  readonly rounding?: number;
  /** The largest error that the model made on steps too short for it to be wrong. */
  readonly observedNoise: number;
}

/** The step to the minimum of the quadratic model. */
export interface NewtonEvidence {
  /** Its largest component, relative to that variable's size. */
  readonly length: number;
  /** The same, where no variable counts as smaller than 1. */
  readonly looseLength: number;
  /** How much it promises to lower `f`. */
  readonly reduction: number;
  /** `Σ |Hᵢᵢ| xᵢ²`, by which the reduction tells the step's length relative to `x` in any units. */
  readonly extent: number;
  /** Whether an iterative solve stopped short, which gives too short a step. */
  readonly truncated: boolean;
}

/** What the values of `f` showed along the directions in which the curvature is not clearly positive. */
export interface Flatness {
  /** Whether `f` had the same value wherever it was probed, along every direction that the domain leaves open. */
  readonly constant: boolean;
  /** The variables along which `f` only fades towards its value here, as an exponential does. */
  readonly runaway: readonly number[];
  /** The variables that can change without changing `f`, while `f` is lowest here. */
  readonly undetermined: readonly number[];
}

export interface Evidence {
  /** The verdict of the caller's rule or tolerance, which takes the place of the test of the gradient. */
  readonly claim?: Verdict;
  /** Whether the objective has a gradient of its own. */
  readonly exactGradient: boolean;
  readonly levels: Levels;
  readonly newton?: NewtonEvidence;
  /** Whether the Hessian has clear negative curvature, along which `f` did not fall. */
  readonly saddle: boolean;
  /** Whether values of `f` next to the point contradict a Hessian that came from differences. */
  readonly kink: boolean;
  readonly flatness: Flatness;
  /** The callback that was not finite at a recent trial. */
  readonly trouble?: string;
  /** The caller's `gradientTolerance`, and the gradient that it is compared with. */
  readonly tolerance?: { readonly limit: number; readonly gradientNorm: number };
  /** Whether the caller gave bounds. */
  readonly bounded: boolean;
}
