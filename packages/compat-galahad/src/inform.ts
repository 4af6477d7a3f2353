// GALAHAD's account of a solve.
import { norm, type Result, type Status } from "@arcopt/core";
import type { Work } from "./meter.js";

type Phase = "total" | "preprocess" | "analyse" | "factorize" | "solve";

/** Seconds. JavaScript has no portable CPU clock, so each member equals its `clock_` twin. */
export type ArcTime = Record<Phase | `clock_${Phase}`, number>;

/** GALAHAD's `arc_inform_type`, without the accounts of its subpackages. */
export interface ArcInform {
  status: number;
  /** Always 0, since running out of memory throws an error. */
  alloc_status: number;
  /** Always empty. */
  bad_alloc: string;
  iter: number;
  /** The Lanczos iterations of all steps. */
  cg_iter: number;
  f_eval: number;
  g_eval: number;
  /** The evaluations of the Hessian, or of its products. */
  h_eval: number;
  /** Always 0, since a factorization that fails is repeated with a larger shift. */
  factorization_status: number;
  /** The most sparse factorizations that the direct method made for one step. */
  factorization_max: number;
  /** Their mean number for a step. */
  factorization_average: number;
  /** The entries of the direct method's sparse factor. */
  max_entries_factors: number;
  /** Always −1, GALAHAD's value for a workspace that was not measured. */
  factorization_integer: number;
  /** The same as `max_entries_factors`. */
  factorization_real: number;
  obj: number;
  /** The two-norm of the gradient. */
  norm_g: number;
  /** The regularization weight σ at the end. */
  weight: number;
  time: ArcTime;
  /** The controls that were changed, but tune something that this package does not have. */
  without_effect: string[];
  /** arcopt's own account, with a `message`. */
  result: Result;
}

const BY_REASON: Record<string, number> = { "indefinite-preconditioner": -15, "tiny-step": -17 };
const BY_STATUS: Partial<Record<Status, number>> = {
  converged: 0,
  unbounded: -7,
  "max-iterations": -18,
  "time-limit": -19,
  "non-finite": -78,
};
/** GALAHAD's code for a problem on which no further progress can be made. */
const NO_PROGRESS = -16;

export interface Course {
  readonly work: Work;
  readonly direct: boolean;
  readonly weight: number;
  readonly preprocess: number;
  readonly total: number;
  readonly withoutEffect: string[];
}

function timeOf({ work, direct, preprocess, total }: Course): ArcTime {
  const [factorize, solve] = direct ? [work.solving, 0] : [0, work.solving];
  const phases = Object.entries({ total, preprocess, analyse: work.preparing, factorize, solve });
  return Object.fromEntries([...phases, ...phases.map(([phase, time]) => [`clock_${phase}`, time])]);
}

export function informOf(result: Result, course: Course): ArcInform {
  const { evaluations, diagnostics } = result;
  const { work } = course;
  const entries = diagnostics.counters.sparseFactorEntries ?? 0;
  return {
    status: BY_REASON[result.reason] ?? BY_STATUS[result.status] ?? NO_PROGRESS,
    alloc_status: 0,
    bad_alloc: "",
    iter: result.iterations,
    cg_iter: work.products,
    f_eval: evaluations.f,
    g_eval: evaluations.gradient,
    h_eval: evaluations.hessian + evaluations.hessianProduct,
    factorization_status: 0,
    factorization_max: work.mostFactorizations,
    factorization_average: work.factorizations / Math.max(1, work.steps),
    max_entries_factors: entries,
    factorization_integer: -1,
    factorization_real: entries,
    obj: result.f,
    norm_g: norm(result.gradient),
    weight: course.weight,
    time: timeOf(course),
    without_effect: [...course.withoutEffect],
    result,
  };
}
