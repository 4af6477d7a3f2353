// One run of a search.
import type { AsyncObjective, Detector, Evaluations, ObjectiveOrFunction, Result } from "@arcopt/core";
import * as core from "@arcopt/core";
import { choose } from "../choose.js";
import type { AsyncOptions } from "../concurrent.js";
import type { Basin, basinFinder } from "./basins.js";

/** A run ends by itself, or is cut short in a known basin, or throws. */
export type Ending = { result: Result } | { basin: Basin } | { error: unknown };

export type Descent = Ending & { start: Float64Array; evaluations: Evaluations };

const KNOWN = { status: "stopped", reason: "known minimum", message: "Heading for a minimum already found." } as const;

/** Minimizes from one start. It rejects only if the options are refused, which would happen at every start. */
export async function descend(
  objective: ObjectiveOrFunction<AsyncObjective>,
  start: Float64Array,
  { concurrency, ...options }: AsyncOptions,
  findBasin: ReturnType<typeof basinFinder>,
): Promise<Descent> {
  let evaluations: Evaluations | undefined;
  let basin: Basin | undefined;
  const watcher: Detector = {
    name: "multistart",
    start(run) {
      evaluations = run.evaluator.counts;
      return {
        observe({ accepted }) {
          basin = accepted ? findBasin(run.point) : undefined;
          return basin && { reason: KNOWN.reason, stop: KNOWN };
        },
      };
    },
  };
  const chosen = choose(core.offersOf(objective), start, options, objective);
  try {
    const detectors = [...(chosen.detectors ?? []), watcher];
    const result = await core.minimizeAsync(objective, start, { ...chosen, detectors, concurrency });
    const ending = basin && result.reason === KNOWN.reason ? { basin } : { result };
    return { ...ending, start, evaluations: result.evaluations };
  } catch (error) {
    if (!evaluations) throw error;
    return { error, start, evaluations };
  }
}
