import { Monitor } from "./convergence/monitor.js";
import type { Settings } from "./options.js";
import type { IterationRecord, Result, StepRecord } from "./result.js";
import { Run } from "./run.js";
import type { Detector } from "./seams.js";
import type { Verdict } from "./stopping.js";
import { Halt, type Task } from "./task.js";

const NONE = Number.NaN;
const START: StepRecord = {
  kind: "start",
  accepted: true,
  rho: NONE,
  predictedReduction: NONE,
  stepNorm: NONE,
  lambda: NONE,
  weight: NONE,
};

/** The one loop. */
function* iterate(run: Run, settings: Settings): Task<Verdict> {
  const monitor = new Monitor(run, settings);
  yield* run.begin();
  for (let step = START; ; run.iteration++) {
    const record = recordOf(run, step);
    monitor.note(record);
    const detected =
      run.iteration > 0 && settings.detectors.length > 0 ? yield* detect(run, settings.detectors, record) : undefined;
    const observed = observe(run, settings, record);
    if (observed) return observed;
    const finding = yield* monitor.review();
    const verdict = finding?.verdict ?? (finding ? undefined : detected) ?? limit(run, settings);
    if (verdict) return verdict;
    step = finding?.exit ? monitor.follow(finding.exit) : yield* run.use(run.strategy).iterate();
  }
}

function recordOf(run: Run, step: StepRecord): IterationRecord {
  const { iteration, f, gradientNorm } = run;
  const { kind, accepted, rho, predictedReduction, stepNorm, lambda, weight, hardCase = false } = step;
  const trialF = accepted ? f : run.sign * run.trial.f;
  const strategy = run.strategy.name;
  return {
    iteration,
    strategy,
    kind,
    accepted,
    f,
    trialF,
    gradientNorm,
    rho,
    predictedReduction,
    stepNorm,
    lambda,
    weight,
    hardCase,
  };
}

/** Shows the record to each detector, and carries out the first directive. */
function* detect(run: Run, detectors: readonly Detector[], record: IterationRecord): Task<Verdict | undefined> {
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
    // Only the monitor can vouch for a minimum.
    return stop?.status === "converged" ? { ...stop, status: "stopped" } : stop;
  }
}

function observe(run: Run, { observers }: Settings, record: IterationRecord): Verdict | undefined {
  let stop = false;
  for (const observer of observers) stop = observer(record, run) === "stop" || stop;
  return stop
    ? { status: "stopped", reason: "observer", message: "Stopped by onIteration or an observer." }
    : undefined;
}

function limit(run: Run, { maxIterations }: Settings): Verdict | undefined {
  if (run.iteration < maxIterations) return run.interruption();
  const message = `Reached maxIterations (${maxIterations}) before converging. Raise it, or go on from x.`;
  return { status: "max-iterations", reason: "max-iterations", message };
}

function resultOf(run: Run, { status, reason, message }: Verdict, { trace }: Settings): Result {
  const converged = status === "converged";
  if (!converged) run.rewind();
  const { sign, point, f, gradientNorm, iteration: iterations, diagnostics } = run;
  const { x } = point;
  const gradient = sign > 0 ? point.gradient : point.gradient.map((value) => -value);
  diagnostics.strategy = run.strategy.name;
  const [evaluations, backend] = [run.evaluator.counts, run.linalg.name];
  const result: Result = {
    x,
    f,
    gradient,
    gradientNorm,
    converged,
    status,
    reason,
    message,
    iterations,
    evaluations,
    backend,
    diagnostics,
  };
  if (trace) result.trace = trace;
  return Object.assign(result, run.domain.report?.({ x, f, gradient }, sign));
}

/** Starts the parts, which may refuse the problem, and returns the whole run as a task. */
export function solve(settings: Settings): Task<Result> {
  const run = new Run(settings);
  run.use(run.strategy);
  for (const detector of settings.detectors) run.use(detector);
  return finish(run, settings);
}

function* finish(run: Run, settings: Settings): Task<Result> {
  try {
    return resultOf(run, yield* iterate(run, settings), settings);
  } catch (thrown) {
    if (!(thrown instanceof Halt)) throw thrown;
    return resultOf(run, thrown.verdict, settings);
  }
}
