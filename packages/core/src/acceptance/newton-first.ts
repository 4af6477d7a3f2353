import { checkOptions, checkValue, is } from "../input/validate.js";
import type { Control } from "../run/parts.js";
import { quadratic } from "../step/regularizers.js";
import { reductionRatio } from "./ratio.js";

export interface NewtonFirstOptions {
  /** A Newton step is accepted from this ratio, which should be the inner control's. Default 0.1. */
  accept?: number;
}

/**
 * Tries Newton's step before each step of `control`, except just after a rejection. A rejected Newton step leaves the
 * control as it was; a model that turns indefinite just after an accepted one resets it.
 */
export function newtonFirst(control: Control, options: NewtonFirstOptions = {}): Control {
  checkValue("newtonFirst: control", control, is.part());
  const { accept = 0.1 } = checkOptions("newtonFirst", options, { accept: is.fraction });
  return {
    name: control.name,
    start(run) {
      const inner = run.use(control);
      let newton = true;
      let proposedNewton = false;
      let afterNewton = false;
      return {
        get weight() {
          return inner.weight;
        },
        propose() {
          proposedNewton = newton;
          return newton ? quadratic(0) : inner.propose();
        },
        indefinite() {
          if (!newton) inner.indefinite?.();
          else if (afterNewton) inner.reset?.();
          newton = false;
        },
        judge(trial) {
          const rho = reductionRatio(run.point.f, trial.f, trial.reduction, run.noise);
          afterNewton = proposedNewton && rho >= accept;
          if (proposedNewton && !afterNewton) {
            newton = false;
            return { rho, predictedReduction: trial.reduction, decision: "retry" };
          }
          const judgement = inner.judge(trial);
          newton = judgement.decision === "accept";
          return judgement;
        },
        reset() {
          newton = true;
          inner.reset?.();
        },
      };
    },
  };
}
