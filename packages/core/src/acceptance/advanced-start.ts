// A search for a good first regularization, in the spirit of Sartenaer (1997).
import { checkOptions, checkValue, is } from "../input/validate.js";
import type { Control } from "../run/parts.js";
import { completeControl, type Steering, type Trial } from "./seam.js";

export interface AdvancedStartOptions {
  /** The most further values of `f` that the search may take. Default 5. */
  trials?: number;
}

/**
 * Repeats the first step on the same model until `control` has found its measure: shorter while it is rejected, and
 * longer while it lowers `f` and the control grows bolder. A poor first σ or radius then costs values of `f` alone.
 */
export function advancedStart(control: Control, options: AdvancedStartOptions = {}): Control {
  checkValue("advancedStart: control", control, is.part());
  const { trials = 5 } = checkOptions("advancedStart", options, { trials: is.count });
  return {
    name: control.name,
    start(run) {
      const inner = completeControl(run.use(control));
      let left = trials;
      let rejected = false;
      const mayTry = (): boolean => run.iteration === 0 && left-- > 0;

      function judge(trial: Trial) {
        const judgement = inner.judge(trial);
        if (judgement.decision !== "reject") return judgement;
        rejected = true;
        return mayTry() ? { ...judgement, decision: "retry" as const } : judgement;
      }

      // After a rejection a longer step is known to fail.
      const extend: Steering["extend"] = (trial, rho) =>
        inner.extend(trial, rho) ?? (!rejected && mayTry() ? "solve" : undefined);

      return Object.assign(completeControl(inner), { judge, extend });
    },
  };
}
