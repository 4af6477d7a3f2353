// Non-monotone descent, after Toint (1997): a step is judged by the progress of the last few steps together.
import { checkOptions, checkValue, is } from "../input/validate.js";
import type { Control } from "../run/parts.js";
import { reductionRatio } from "./ratio.js";
import { completeControl, type Judgement, type Trial } from "./seam.js";

export interface NonMonotoneOptions {
  /** How many of the latest points are remembered, the current one included. With 1, `f` never rises. Default 5. */
  memory?: number;
}

/** A step that only the past excuses counts with at most this ratio: enough to be accepted, too little to be trusted. */
const FAIR_RATIO = 0.5;

/** A recent point: its value, and the reduction that the steps since then were predicted to make. */
interface Visit {
  readonly f: number;
  promised: number;
}

/**
 * Lets `f` rise for a while, as long as it stays well below the highest of its latest values. In a curved valley this
 * allows longer steps than `control` would take alone. A run that does not converge still returns its lowest point.
 */
export function nonMonotone(control: Control, options: NonMonotoneOptions = {}): Control {
  checkValue("nonMonotone: control", control, is.part());
  const { memory = 5 } = checkOptions("nonMonotone", options, { memory: is.positiveCount });
  return {
    name: control.name,
    start(run) {
      const inner = run.use(control);
      let visits: Visit[] = [];
      let version = -1;
      let lastPromise = 0;

      function highestVisit(): Visit {
        if (version !== run.version) {
          version = run.version;
          for (const visit of visits) visit.promised += lastPromise;
          if (visits.push({ f: run.point.f, promised: 0 }) > memory) visits.shift();
        }
        return visits.reduce((highest, visit) => (visit.f > highest.f ? visit : highest));
      }

      function judge(trial: Trial): Judgement {
        const { point, noise } = run;
        const highest = highestVisit();
        const ratio = Math.min(
          reductionRatio(highest.f, trial.f, highest.promised + trial.reduction, noise),
          FAIR_RATIO,
        );
        const excused = point.f - ratio * trial.reduction;
        lastPromise = trial.reduction;
        if (!(highest.f > point.f && ratio > 0 && excused < trial.f)) return inner.judge(trial);
        // The control is shown the value that has this ratio, so that its own thresholds decide.
        const judgement = inner.judge({ ...trial, f: excused });
        return { ...judgement, rho: reductionRatio(point.f, trial.f, judgement.predictedReduction, noise) };
      }

      function reset(): void {
        visits = [];
        version = -1;
        inner.reset?.();
      }

      return Object.assign(completeControl(inner), { judge, reset });
    },
  };
}
