import { adaptiveControl } from "../acceptance/adaptive.js";
import { type CompleteControl, completeControl, type Judgement, type Trial } from "../acceptance/seam.js";
import type { Task } from "../evaluation/task.js";
import { checkOptions, checkValue, is } from "../input/validate.js";
import { CachedModel } from "../model/cached.js";
import type { StepRecord } from "../result/result.js";
import type { Control, Curvature, Run, Strategy, Subsolver } from "../run/parts.js";
import type { Stepper } from "./domain.js";
import type { Step } from "./seam.js";
import type { StrategyState } from "./strategy.js";
import { automaticSubsolver } from "./subsolvers/automatic.js";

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
  if (!options.curvature) throw new TypeError("regularized needs a curvature.");
  const { curvature, subsolver = subsolverFor(curvature), control = adaptiveControl() } = options;
  return {
    name: control.name,
    start: (run) =>
      new RegularizedState(run, new CachedModel(run, curvature, subsolver), completeControl(run.use(control))),
    withControl(other) {
      checkValue("regularized: control", other, is.part());
      return regularized({ curvature, subsolver, control: other });
    },
  };
}

/** The subsolver for a curvature, where the caller names none. */
export function subsolverFor({ subsolver }: Curvature): Subsolver {
  return subsolver ?? automaticSubsolver();
}

/** Written out member by member: a spread here took a third of a small problem's time. */
function trialOf({ step, lambda, norm, slope, reduction, hardCase, truncated }: Step, f: number, length = 1): Trial {
  return { step, lambda, norm: length * norm, slope: length * slope, reduction, hardCase, truncated, f };
}

/** An exact model of an unbounded function would be followed until it overflows. */
const EXTENSIONS = 10;
/** A step solved anew must promise this many times the reduction of the last, to be worth a call of `f`. */
const WORTH_A_CALL = 1.2;

type Judged = Judgement & { step: Step };

class RegularizedState implements StrategyState {
  #kept?: Float64Array;

  constructor(
    private readonly run: Run,
    readonly local: CachedModel,
    private readonly control: CompleteControl,
  ) {}

  *iterate(): Task<StepRecord> {
    const { run, local, control } = this;
    const stepper = yield* local.stepper(control);
    for (;;) {
      const regularizer = control.propose();
      let step = yield* stepper(regularizer, run.trial.x);
      if (!step) {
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
      yield* local.learn(run.point, run.trial, { accepted, rho });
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
      const how = control.extend(trialOf(step, f, length), rho);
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
    if (!(step && step.reduction > WORTH_A_CALL * reduction)) return;
    const judgement = control.judge(trialOf(step, yield* run.evaluateTrial()));
    if (judgement.decision === "accept") return { ...judgement, step };
  }

  refresh(): void {
    this.control.reset();
    this.local.refresh();
  }
}
