import type { Verdict } from "@arcopt/core";

export const ARRIVED: Verdict = {
  status: "converged",
  reason: "step",
  message: "The constraints hold, and Newton's step along them would not move x.",
};

export const ROUNDED: Verdict = {
  status: "converged",
  reason: "rounding",
  message: "The constraints hold, and the slope along them is as small as rounding lets it get.",
};

export const UNBOUNDED: Verdict = {
  status: "unbounded",
  reason: "unbounded",
  message: "f keeps improving as x grows without limit. Check its sign, or add bounds or constraints.",
};

export const RUNAWAY: Verdict = {
  status: "stalled",
  reason: "runaway",
  message: "x has grown far beyond its start while f levels off, so there may be no minimum that way. Add bounds.",
};

const ADVICE = "A derivative may be wrong (try checkDerivatives), or a function may be noisy or not smooth.";

/** The most names that a message lists. */
const MOST_NAMES = 6;

function listOf(names: readonly string[]): string {
  const shown =
    names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES - 1), `${names.length - MOST_NAMES + 1} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown[0];
}

export function infeasible(names: readonly string[]): Verdict {
  const fault = `${listOf(names)} cannot ${names.length > 1 ? "hold together" : "be met"}`;
  const message = `No point near x is feasible: ${fault}. Check the limits, or try another start.`;
  return { status: "infeasible", reason: "infeasible", message };
}

const BLOCKED: Verdict = {
  status: "non-finite",
  reason: "constraints",
  message: "f or a constraint is not finite just beyond x. If x is at the edge of their domain, give that as bounds.",
};

/** No step improves a feasible point that is no minimum. `blocked` is whether the last one met a value that is not finite. */
export function stuck(blocked: boolean): Verdict {
  const message = `The constraints hold, but no step improves f, though x is not seen to be a minimum. ${ADVICE}`;
  return blocked ? BLOCKED : { status: "stalled", reason: "stalled", message };
}

/** No step lowers the breach of the named rows, though its slope is not zero. */
export function stuckOutside(names: readonly string[], blocked: boolean): Verdict {
  const message = `No step comes nearer to meeting ${listOf(names)}, though the Jacobian says that one should. ${ADVICE}`;
  return blocked ? BLOCKED : { status: "stalled", reason: "stalled", message };
}
