// A run can end on a plateau, or by overflow, before the solver has seen all the parameters that are running away.
import type { Result } from "@arcopt/core";
import { unlessInterrupted, type Work } from "../evaluation/work.js";
import type { Criterion } from "./criterion.js";

/** A parameter is suspected once it has grown by this factor since the start. */
const GROWN = 10;
/** It is probed this much further out, which is little enough to stay clear of overflow. */
const ONWARD = 1.1;
/** A rise of the criterion counts as none below this share of what the parameter's growth has gained. */
const NO_RISE = 1e-12;

const UNBOUNDED = { status: "unbounded", reason: "unbounded" } as const;
const LEVELLED = { status: "stalled", reason: "runaway" } as const;

/** Adds the parameters that have come a long way, to the fit's benefit, and lose nothing by going on. */
export function* withRunaways(result: Result, criterion: Criterion): Work<Result> {
  const { x, f, status, reason } = result;
  const overflowed = status === "non-finite" && reason !== "f";
  if (!overflowed && reason !== "plateau" && reason !== "runaway") return result;
  const { start, lower, upper } = criterion.parameters;
  function* riseAt(point: Float64Array): Work<number> {
    return ((yield* unlessInterrupted(criterion.f(point))) ?? NaN) - f;
  }
  const gain = yield* riseAt(start);
  const runaway: number[] = [];
  for (const [j, value] of x.entries()) {
    const onward = ONWARD * value;
    if (result.runaway?.includes(j)) runaway.push(j);
    else if (Math.abs(value) > GROWN * Math.abs(start[j]) && onward > lower[j] && onward < upper[j]) {
      const benefit = Math.min(gain, yield* riseAt(x.with(j, start[j])));
      if (benefit > NO_RISE * gain && (yield* riseAt(x.with(j, onward))) <= NO_RISE * benefit) runaway.push(j);
    }
  }
  return runaway.length === 0 ? result : { ...result, runaway, ...(overflowed ? UNBOUNDED : LEVELLED) };
}
