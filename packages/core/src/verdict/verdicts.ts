// The words of each verdict.
import type { Verdict } from "./stopping.js";

export const ARRIVED: Verdict = {
  status: "converged",
  reason: "step",
  message: "The gradient is so small that Newton's step would not move x.",
};

export const ROUNDED: Verdict = {
  status: "converged",
  reason: "rounding",
  message: "The gradient is as small as rounding in f lets it get.",
};

export const PLATEAU: Verdict = {
  status: "stalled",
  reason: "plateau",
  message: "f is flat to rounding around x, which need not be a minimum. Try another start.",
};

export const CONSTANT: Verdict = {
  status: "stalled",
  reason: "plateau",
  message:
    "f is constant around x, as far out as the solver looked, so nothing shows the way to a minimum. Try another start.",
};

export const SADDLE: Verdict = {
  status: "stalled",
  reason: "saddle",
  message: "The Hessian shows a saddle, but f does not improve along it. Try checkDerivatives.",
};

export const TOLERANCE: Verdict = {
  status: "stalled",
  reason: "tolerance",
  message:
    "No step lowers f visibly, but the gradient is still far above gradientTolerance. A scale or a Hessian may help.",
};

export const KINK: Verdict = {
  status: "stalled",
  reason: "kink",
  message:
    "f has a kink or a jump at x, or is noisy there, so the solver cannot tell whether x is a minimum. Make f smooth if you can.",
};

/** `deviation` is the error of one value, and `reduction` what Newton's step still promises. */
export function noisy(deviation: number, reduction: number): Verdict {
  const [noise, gap] = [deviation, Math.max(reduction, deviation)].map((value) => value.toExponential(0));
  const message = `f is within about ${gap} of its optimum, which is as close as its noise of about ${noise} allows.`;
  return { status: "converged", reason: "noise", message };
}

/** A message names no more variables than this. */
const MOST_NAMED = 10;

function list(variables: readonly number[]): string {
  const more = variables.length > MOST_NAMED ? ` and ${variables.length - MOST_NAMED} more` : "";
  return (
    variables
      .slice(0, MOST_NAMED)
      .map((i) => `x[${i}]`)
      .join(", ") + more
  );
}

export function unbounded(variables: readonly number[]): Verdict {
  const message = `f keeps improving without limit along ${list(variables)}. Check its sign, or add bounds.`;
  return { status: "unbounded", reason: "unbounded", message, runaway: variables };
}

export function runaway(variables: readonly number[]): Verdict {
  const message =
    `f levels off without reaching an optimum along ${list(variables)}, so the best value there may be infinite. ` +
    "Try another start, or add bounds.";
  return { status: "stalled", reason: "runaway", message, runaway: variables };
}

export function undetermined(verdict: Verdict, variables: readonly number[]): Verdict {
  const message = `${verdict.message} Other values of ${list(variables)} are just as good.`;
  return { ...verdict, message, undetermined: variables };
}

export function blocked(callback: string, bounded: boolean): Verdict {
  const advice = bounded
    ? "That point is inside the bounds, so check where the function is defined."
    : "If x is at the edge of its domain, give that as bounds.";
  return { status: "non-finite", reason: callback, message: `${callback} is not finite just beyond x. ${advice}` };
}

export function stuck(exactGradient: boolean): Verdict {
  const advice = exactGradient
    ? "The gradient may be wrong (try checkDerivatives), or f noisy or not smooth."
    : "f may be noisy or not smooth; a gradient or a scale may help.";
  return {
    status: "stalled",
    reason: "stalled",
    message: `No step improves f, though the gradient is not small. ${advice}`,
  };
}
