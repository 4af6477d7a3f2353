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
import { checkOptions, is } from "./validate.js";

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
  return {
    name: control.name,
    start: (run) => new RegularizedState(run, new CachedModel(run, curvature, subsolver), run.use(control)),
    withControl: (other) => regularized({ curvature, subsolver, control: other }),
  };
}

/** Written out member by member: a spread here took a third of a small problem's time. */
function trialOf({ step, lambda, norm, slope, reduction, hardCase, truncated }: Step, f: number, length = 1): Trial {
  return { step, lambda, norm: length * norm, slope: length * slope, reduction, hardCase, truncated, f };
}

/** An exact model of an unbounded function would be widened until it overflows. */
const WIDENINGS = 10;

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
        yield* this.#stretch(step);
        for (let round = 0; round < WIDENINGS && control.widen?.(step, rho); round++) {
          const wider: (Judgement & { step: Step }) | undefined = yield* this.#widen(stepper, step);
          if (!wider) break;
          ({ step, rho, predictedReduction } = wider);
        }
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

  /** Solves the same model under the control's next proposal, and keeps that trial if it is better still. */
  *#widen(stepper: Stepper, { reduction }: Step): Task<(Judgement & { step: Step }) | undefined> {
    const { run, control } = this;
    const { trial } = run;
    const { f } = trial;
    this.#kept ??= new Float64Array(run.n);
    this.#kept.set(trial.x);
    const step = yield* stepper(control.propose(), trial.x);
    if (step && step.reduction > 1.2 * reduction) {
      const judgement = control.judge(trialOf(step, yield* run.evaluateTrial()));
      if (judgement.decision === "accept" && trial.f < f) return { ...judgement, step };
    }
    trial.x.set(this.#kept);
    trial.f = f;
  }

  /** Goes further along an accepted step for as long as the control asks for it and `f` falls. */
  *#stretch(step: Step): Task<void> {
    const { run, control } = this;
    const { point, trial } = run;
    for (let length = 1; control.stretch; ) {
      const { f } = trial;
      const factor = control.stretch(trialOf(step, f, length));
      if (!factor) return;
      length *= factor;
      this.#kept ??= new Float64Array(run.n);
      this.#kept.set(trial.x);
      run.domain.move(point.x, step.step, length, trial.x);
      if ((yield* run.evaluateTrial()) < f) continue;
      trial.x.set(this.#kept);
      trial.f = f;
      return;
    }
  }

  refresh(): void {
    const { local } = this;
    this.control.reset?.();
    if (!local.curvature.refresh) return;
    local.curvature.refresh();
    local.forget();
  }
}
