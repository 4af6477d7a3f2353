import { type AsyncObjective, checkOptions, is, type ObjectiveOrFunction, offersOf, optionRules } from "@arcopt/core";
import { Search } from "./search.js";
import { startsOf } from "./starts.js";
import type { MultistartOptions, MultistartProgress, MultistartResult } from "./types.js";

export type * from "./types.js";

function messageOf({ finished, total, minima, failures }: MultistartProgress, cause?: string): string {
  const unconverged = minima.reduce((left, { count }) => left - count, finished - failures.length);
  const found = `${minima.length} local ${minima.length === 1 ? "minimum" : "minima"}`;
  const sentences = [
    `Found ${found} from ${finished} of ${total} starts.`,
    cause && `The search was ended by ${cause}.`,
    unconverged > 0 && `${unconverged} of the runs did not converge.`,
    failures.length > 0 && `${failures.length} of the runs threw an error: see failures.`,
    "A lower minimum may exist elsewhere.",
  ];
  return sentences.filter(Boolean).join(" ");
}

/**
 * Minimizes from many starts, and lists the distinct minima. The callbacks may return promises. A start whose run throws
 * is listed in `failures`, and the search rejects only if they all do. The best minimum found need not be the lowest.
 */
export async function multistart(
  objective: ObjectiveOrFunction<AsyncObjective>,
  options: MultistartOptions,
): Promise<MultistartResult> {
  offersOf(objective);
  const own = { starts: null, seed: null, onProgress: is.callback, concurrency: is.positiveCount };
  const limits = { lower: null, upper: null, equality: null, constraints: null };
  checkOptions("multistart", options, { ...optionRules, ...limits, ...own });
  const search = new Search(objective, startsOf(objective, options), options);
  const cause = await search.run();
  const { progress } = search.findings;
  if (!progress.best) throw progress.failures[0].error;
  return { ...progress, best: progress.best, message: messageOf(progress, cause) };
}
