// Restates the solver's verdict in terms of the model and the data.
import type { Result } from "@arcopt/core";
import { unlessInterrupted, type Work } from "../evaluation/work.js";
import { quoted } from "../parameters/names.js";
import type { Criterion } from "./criterion.js";
import { withRunaways } from "./runaway.js";

/** The place in the data of a row of the model, if the model has rows. */
export type PlaceOf = ((row: number) => number) | undefined;

const ADVICE = "Try another start, or add bounds.";

export function* diagnose(ended: Result, criterion: Criterion, placeOf: PlaceOf): Work<Result> {
  const result = yield* withRunaways(ended, criterion);
  const { free } = criterion.parameters;
  const cause =
    outOfRange(result, free) ??
    (result.status === "non-finite"
      ? yield* unlessInterrupted(whatIsNotFinite(result, criterion, placeOf))
      : whyItEnded(result, free));
  return { ...result, message: cause ?? result.message.replace(/\bx\[(\d+)\]/g, (_, j) => quoted([free[j]])) };
}

/** The square of a number beyond this, or below its reciprocal, overflows or underflows in the solver's sums. */
const EXTREME = 1e140;

function outOfRange({ x, status, runaway }: Result, free: readonly string[]): string | undefined {
  const j = x.findIndex((value) => value !== 0 && Math.abs(Math.log(Math.abs(value))) > Math.log(EXTREME));
  if (j < 0 || runaway || (status !== "non-finite" && status !== "stalled")) return undefined;
  return (
    `"${free[j]}" has reached ${x[j].toPrecision(2)}, which is too extreme to compute with. If the model takes ` +
    "the exponential of a column that is far from zero, such as years, subtract a typical value from that column."
  );
}

function whyItEnded({ status, reason, message, runaway = [] }: Result, free: readonly string[]): string | undefined {
  const running = `${quoted(runaway.map((j) => free[j]))} run${runaway.length === 1 ? "s" : ""} away`;
  if (status === "unbounded") {
    const how = runaway.length > 0 ? ` as ${running}` : "";
    return `The fit improves without limit${how}. Check the model and its sign, or add bounds.`;
  }
  // The flags tell which parameters are free, and more reliably than the solver's remark on that.
  if (status === "converged") return message.replace(/ Other values of .*/, "");
  if (status !== "stalled") return undefined;
  if (runaway.length > 0) {
    return `The fit levels off on a plateau as ${running}, so the best value may be infinite. ${ADVICE}`;
  }
  if (reason === "plateau") return `The fit ended on a plateau, where no change of ${quoted(free)} shows. ${ADVICE}`;
  if (reason === "kink") {
    return "The model has a kink or a jump at these parameters, or is noisy, so they may not be an optimum.";
  }
  return (
    "No step improves the fit, though it is not at an optimum. The model may not be smooth here, or a derivative " +
    `that you supplied may be wrong. ${ADVICE}`
  );
}

function* whatIsNotFinite(
  { x, f, iterations }: Result,
  { model, parameters }: Criterion,
  placeOf: PlaceOf,
): Work<string | undefined> {
  let cause: string | undefined;
  yield* model.scan(x, Number.isFinite(f) ? 1 : 0, (blocks, first, count) => {
    for (const [k, block] of blocks.entries()) {
      const i = block.subarray(0, count).findIndex((value) => !Number.isFinite(value));
      if (i < 0) continue;
      const row = placeOf ? ` in row ${placeOf(first + i)} (counting from 0)` : "";
      cause ??= `The model${k > 0 ? `'s derivative by "${parameters.free[k - 1]}"` : ""} is ${block[i]}${row}`;
    }
  });
  return cause && `${cause} at ${iterations === 0 ? "the start. Try another start" : "these parameters"}.`;
}
