import { checkValue, is } from "../input/validate.js";
import type { Status, Variables } from "../result/result.js";

/** Why a run ends. The solver checks a verdict of `converged` for negative curvature and flat places before it reports it. */
export interface Verdict extends Variables {
  readonly status: Status;
  /** A short name for the test. */
  readonly reason: string;
  readonly message: string;
}

/** What a stopping rule sees before each iteration. */
export interface Progress {
  readonly iteration: number;
  /** With the caller's sign. */
  readonly f: number;
  /** The largest absolute component of the projected gradient. */
  readonly gradientNorm: number;
  /** The absolute change of `f` between the last two accepted points; Infinity before there are two. */
  readonly objectiveChange: number;
  /** The largest absolute change of a variable between them. */
  readonly parameterChange: number;
}

/** A test on the run's progress. Compose rules with `anyOf` and `allOf`. */
export type StoppingRule = (progress: Progress) => Verdict | undefined;

/** Fires with the verdict of the first rule that does. */
export function anyOf(...rules: StoppingRule[]): StoppingRule {
  for (const rule of rules) checkValue("anyOf: a rule", rule, is.callback);
  return (progress) => {
    for (const rule of rules) {
      const verdict = rule(progress);
      if (verdict) return verdict;
    }
  };
}

/** Fires when every rule does. It says `converged` if one of them does, and otherwise what the first says. */
export function allOf(...rules: StoppingRule[]): StoppingRule {
  for (const rule of rules) checkValue("allOf: a rule", rule, is.callback);
  return (progress) => {
    const verdicts = rules.map((rule) => rule(progress)).filter((verdict) => verdict !== undefined);
    if (verdicts.length === 0 || verdicts.length < rules.length) return;
    return {
      status: verdicts.some(({ status }) => status === "converged") ? "converged" : verdicts[0].status,
      reason: verdicts.map(({ reason }) => reason).join(" and "),
      message: verdicts.map(({ message }) => message).join(" "),
    };
  };
}

function below(status: Status, reason: string, words: string, tolerance: number, measure: (p: Progress) => number) {
  checkValue(`The tolerance of ${words}`, tolerance, is.nonNegative);
  const verdict: Verdict = { status, reason, message: `The ${words} is at most ${tolerance}.` };
  return (progress: Progress): Verdict | undefined => (measure(progress) <= tolerance ? verdict : undefined);
}

const size = ({ f }: Progress): number => Math.max(1, Math.abs(f));

/** `‖g‖∞ ≤ tolerance` */
export function gradientBelow(tolerance: number): StoppingRule {
  return below("converged", "gradient", "projected gradient", tolerance, (p) => p.gradientNorm);
}

// The rules below can fire far from a minimum, so alone they never say `converged`.

/** `‖g‖∞ ≤ tolerance · max(1, |f|)` */
export function relativeGradientBelow(tolerance: number): StoppingRule {
  return below("stopped", "relative-gradient", "gradient relative to f", tolerance, (p) => p.gradientNorm / size(p));
}

/** `|Δf| ≤ tolerance` */
export function objectiveChangeBelow(tolerance: number): StoppingRule {
  return below("stalled", "objective", "change in f", tolerance, (p) => p.objectiveChange);
}

/** `|Δf| ≤ tolerance · max(1, |f|)` */
export function relativeObjectiveChangeBelow(tolerance: number): StoppingRule {
  return below("stalled", "relative-objective", "relative change in f", tolerance, (p) => p.objectiveChange / size(p));
}

/** `‖Δx‖∞ ≤ tolerance` */
export function parameterChangeBelow(tolerance: number): StoppingRule {
  return below("stalled", "parameter", "change in x", tolerance, (p) => p.parameterChange);
}
