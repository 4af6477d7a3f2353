// Shows each record to the detectors and the observers.

import type { Task } from "../evaluation/task.js";
import { isThenable } from "../input/callbacks.js";
import type { IterationRecord } from "../result/result.js";
import type { Verdict } from "../verdict/stopping.js";
import type { Detector, Observer, Run } from "./parts.js";

/** Shows the record to each detector, and carries out the first directive. */
export function* detect(run: Run, detectors: readonly Detector[], record: IterationRecord): Task<Verdict | undefined> {
  const { local } = run.use(run.strategy);
  if (local && detectors.some((detector) => run.use(detector).needsEigenvalue?.(record))) {
    record.leastEigenvalue = yield* local.leastEigenvalue(record.kind === "newton");
  }
  for (const detector of detectors) {
    const directive = run.use(detector).observe(record);
    if (!directive) continue;
    const { reason, strategy = run.strategy, refresh, stop } = directive;
    record.switched = {
      iteration: run.iteration,
      detector: detector.name,
      reason,
      from: run.strategy.name,
      to: strategy.name,
    };
    run.diagnostics.switches.push(record.switched);
    run.strategy = strategy;
    if (refresh) run.use(strategy).refresh?.();
    // Only the convergence test can vouch for a minimum.
    return stop?.status === "converged" ? { ...stop, status: "stopped" } : stop;
  }
}

/** Shows the record to each observer. If one returns a promise, a driver that can wait gives what it resolves to. */
export function* notify(run: Run, observers: readonly Observer[], record: IterationRecord): Task<Verdict | undefined> {
  let stop = false;
  for (const observer of observers) {
    const given = observer(record, run);
    const answer = isThenable(given) ? yield { kind: "f", x: run.point.x, callback: () => given } : given;
    stop ||= answer === "stop";
  }
  if (stop) return { status: "stopped", reason: "observer", message: "Stopped by onIteration or an observer." };
}
