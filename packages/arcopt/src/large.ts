// The method for many variables and only a gradient.
import {
  type Detector,
  type DetectorState,
  finiteDifferenceProducts,
  lanczos,
  type Options,
  type Run,
  regularized,
  type Strategy,
} from "@arcopt/core";
import { lbfgs, secantControl } from "@arcopt/qn";

/** Gradients per Newton step up to which L-BFGS would need as many, at a greater cost of its own. */
const CHEAP = 6;
/** The most products of one step while Newton's method is on trial. */
const TRIAL_VECTORS = 15;
/** Iterations after which L-BFGS is taken to be held up by ill-conditioning. */
const PATIENCE = 1000;

interface Course {
  readonly trial: Strategy;
  readonly limited: Strategy;
  readonly newton: Strategy;
}

function follow(run: Run, { trial, limited, newton }: Course): DetectorState {
  let [secantSteps, credit] = [0, 0];
  return {
    observe({ iteration, rho }) {
      if (run.strategy === limited) {
        if (++secantSteps !== PATIENCE) return;
        credit = 0;
        return { reason: "L-BFGS is slow", strategy: newton, refresh: true };
      }
      if (run.strategy !== trial && run.strategy !== newton) return;
      // Differences of a noisy gradient give a model that is wrong more often than right.
      credit = Math.min(credit + (Math.abs(rho - 1) < 0.5 ? 1 : -1), 0);
      if (credit < -10)
        return { reason: "differences of the gradient predict poorly", strategy: limited, refresh: true };
      const dear = iteration > PATIENCE / 10 || run.evaluator.counts.gradient > CHEAP * iteration + 2 * TRIAL_VECTORS;
      if (run.strategy === trial && dear) return { reason: "Newton steps take many gradients", strategy: limited };
    },
  };
}

/**
 * Newton's method on differences of the gradient while its steps are cheap, then L-BFGS, which needs about half the
 * gradients on harder problems, and Newton's method again if that is slow.
 */
export function newtonThenLimitedMemory(options: Omit<Options, "linalg">): Omit<Options, "linalg"> {
  const { control, detectors = [] } = options;
  const [curvature, subsolver] = [finiteDifferenceProducts(), lanczos()];
  const secant = { curvature: lbfgs(), control: control ?? secantControl() };
  const course: Course = {
    trial: {
      ...regularized({ curvature, subsolver: lanczos({ maxVectors: TRIAL_VECTORS }), control }),
      name: "newton",
    },
    limited: { ...regularized(secant), name: "lbfgs" },
    newton: { ...regularized({ curvature, subsolver, control }), name: "newton" },
  };
  const detector: Detector = { name: "cost", start: (run) => follow(run, course) };
  const { verifier = { curvature, subsolver } } = options;
  return { control: undefined, strategy: course.trial, detectors: [...detectors, detector], verifier };
}
