import { OpenBounds } from "../evaluation/open-bounds.js";
import { checkSilentGradient } from "../evaluation/silence.js";
import { Halt, type Task } from "../evaluation/task.js";
import { recordOf, resultOf, START } from "../result/records.js";
import type { Result, StepRecord } from "../result/result.js";
import type { Verdict } from "../verdict/stopping.js";
import { afterWalls } from "../verdict/wall.js";
import type { Run } from "./parts.js";
import type { Settings } from "./settings.js";
import { RunState } from "./state.js";
import { detect, notify } from "./watchers.js";

/** The one loop. */
function* iterate(run: Run, { convergence, detectors, observers }: Settings, bounds: OpenBounds): Task<Verdict> {
  const test = run.use(convergence);
  const review = afterWalls(run, test);
  const { budget } = run.homes;
  yield* bounds.begin();
  yield* checkSilentGradient(run);
  if (test.begin) yield* test.begin();
  for (let step = START; ; run.iteration++) {
    const record = recordOf(run, step);
    const detected = run.iteration > 0 && detectors.length > 0 ? yield* detect(run, detectors, record) : undefined;
    const observed = observers.length > 0 ? yield* notify(run, observers, record) : undefined;
    if (observed) return observed;
    const finding = yield* review(record);
    const verdict = (finding ? finding.verdict : detected) ?? budget.afterIteration(run.iteration);
    if (verdict) return verdict;
    step = finding?.exit ? follow(run, finding.exit) : yield* run.use(run.strategy).iterate();
    if (run.domain.box) yield* bounds.note(step);
  }
}

/** Takes the step that the convergence test found, in place of the strategy's. */
function follow(run: Run, exit: StepRecord): StepRecord {
  run.accept();
  run.use(run.strategy).refresh?.();
  return exit;
}

/** Starts the parts, which may refuse the problem, and returns the whole run as a task. */
export function solve(settings: Settings): Task<Result> {
  const run = new RunState(settings);
  for (const part of [run.strategy, ...settings.detectors, settings.convergence]) run.use<unknown>(part);
  return finish(run, settings);
}

function* finish(run: Run, settings: Settings): Task<Result> {
  const bounds = new OpenBounds(run);
  try {
    return resultOf(run, yield* iterate(run, settings, bounds), settings.trace);
  } catch (thrown) {
    if (!(thrown instanceof Halt)) throw thrown;
    return resultOf(run, thrown.verdict, settings.trace);
  } finally {
    bounds.restore();
  }
}
