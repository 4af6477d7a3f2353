import { adaptiveControl } from "./controls/adaptive.js";
import { CachedModel } from "./local.js";
import type { StepRecord } from "./result.js";
import type { Run } from "./run.js";
import type {
  Control,
  ControlState,
  Curvature,
  Judgement,
  Step,
  Stepper,
  Strategy,
  StrategyState,
  Subsolver,
  Trial,
} from "./seams.js";
import { automaticSubsolver } from "./subsolvers/automatic.js";
import type { Task } from "./task.js";
import { checkOptions, checkValue, is } from "./validate.js";

export interface RegularizedOptions {
  curvature: Curvature;
  /** Default: the curvature's own, or else `automaticSubsolver()`. */
  subsolver?: Subsolver;
  /** Default `adaptiveControl()`. */
  control?: Control;
}

/** The strategy of a regularized step: minimize the model, try the step, adapt the regularization. */
export function regularized(options: RegularizedOptions): Strategy {
  checkOptions("regularized", options, { curvature: is.part(), subsolver: is.part(), control: is.part() });
  const { curvature, subsolver = curvature?.subsolver ?? automaticSubsolver(), control = adaptiveControl() } = options;
  if (!curvature) throw new TypeError("regularized needs a curvature.");
  return combine(curvature, subsolver, control);
}

/** `regularized` without its defaults, which would bring every subsolver into a bundle. */
export function combine(curvature: Curvature, subsolver: Subsolver, control: Control): Strategy {
  // `withControl` leads here too.
  checkValue("regularized: control", control, is.part());
  return {
    name: control.name,
    start: (run) => new RegularizedState(run, new CachedModel(run, curvature, subsolver), run.use(control)),
    withControl: (other) => combine(curvature, subsolver, other),
  };
}

/** Written out member by member: a spread here took a third of a small problem's time. */
function trialOf({ step, lambda, norm, slope, reduction, hardCase, truncated }: Step, f: number, length = 1): Trial {
  return { step, lambda, norm: length * norm, slope: length * slope, reduction, hardCase, truncated, f };
}

/** An exact model of an unbounded function would be followed until it overflows. */
const EXTENSIONS = 10;

type Judged = Judgement & { step: Step };

class RegularizedState implements StrategyState {
  #kept?: Float64Array;

  constructor(
    private readonly run: Run,
    readonly local: CachedModel,
    private readonly control: ControlState,
  ) {}

  *iterate(): Task<StepRecord> {
    const { run, local, control } = this;
    const stepper = yield* local.stepper(control);
    for (;;) {
      const regularizer = control.propose();
      let step = yield* stepper(regularizer, run.trial.x);
      if (!step) {
        if (!control.indefinite) throw new TypeError("A control that fixes lambda must have the method indefinite().");
        control.indefinite();
        continue;
      }
      let { decision, rho, predictedReduction } = control.judge(trialOf(step, yield* run.evaluateTrial()));
      if (decision === "accept") {
        const wider: Judged | undefined = yield* this.#extend(stepper, step, rho);
        if (wider) ({ step, rho, predictedReduction } = wider);
        // A point without a gradient is outside the domain after all.
        if (!(yield* run.differentiateTrial())) ({ decision, rho } = control.judge(trialOf(step, Number.NaN)));
      }
      if (decision === "retry") continue;
      const accepted = decision === "accept";
      if (local.curvature.learn && (yield* local.curvature.learn(run.point, run.trial, { accepted, rho })))
        local.forget();
      if (accepted) run.accept();
      const { norm: stepNorm, lambda, hardCase } = step;
      return {
        kind: regularizer.name,
        accepted,
        rho,
        predictedReduction,
        stepNorm,
        lambda,
        weight: control.weight,
        hardCase,
      };
    }
  }

  /** Tries longer steps for as long as the control asks for them and `f` falls. Returns the last one solved anew. */
  *#extend(stepper: Stepper, step: Step, rho: number): Task<Judged | undefined> {
    const { run, control } = this;
    const { point, trial } = run;
    let found: Judged | undefined;
    for (let round = 0, length = 1; round < EXTENSIONS; round++) {
      const { f } = trial;
      const how = control.extend?.(trialOf(step, f, length), rho);
      if (!how) break;
      this.#kept ??= new Float64Array(run.n);
      this.#kept.set(trial.x);
      if (how !== "solve") {
        length *= how;
        run.domain.move(point.x, step.step, length, trial.x);
        if ((yield* run.evaluateTrial()) < f) continue;
      } else {
        const wider: Judged | undefined = yield* this.#solveAgain(stepper, step);
        if (wider && trial.f < f) {
          found = wider;
          ({ step, rho } = wider);
          length = 1;
          continue;
        }
      }
      trial.x.set(this.#kept);
      trial.f = f;
      break;
    }
    return found;
  }

  /** The same model's step under the control's next proposal, if that promises clearly more and is accepted. */
  *#solveAgain(stepper: Stepper, { reduction }: Step): Task<Judged | undefined> {
    const { run, control } = this;
    const step = yield* stepper(control.propose(), run.trial.x);
    if (!(step && step.reduction > 1.2 * reduction)) return;
    const judgement = control.judge(trialOf(step, yield* run.evaluateTrial()));
    if (judgement.decision === "accept") return { ...judgement, step };
  }

  refresh(): void {
    const { local } = this;
    this.control.reset?.();
    if (!local.curvature.refresh) return;
    local.curvature.refresh();
    local.forget();
  }
}
