import {
  CachedModel,
  drive,
  exactHessian,
  finiteDifferenceProducts,
  type IterationRecord,
  lanczos,
  maxNorm,
  type Objective,
  type Result,
  type Run,
  trustRegion,
  type Verdict,
} from "@arcopt/core";
import type { RnewtonControl } from "./rnewton-control.js";

/** R's codes, by the reason of the verdict. */
const INFO = { gradient: 1, rejections: 2, objective: 3, mu: 4, "max-iterations": 5, step: 6 };

/** R's code for an ending. Where the solver ended the run by a test of its own, it is the code that says the most alike. */
export function infoOf({ reason, converged }: Result): number {
  return INFO[reason as keyof typeof INFO] ?? (converged ? INFO.objective : INFO.rejections);
}

/** A small change counts as convergence if at most this many times as much is left to gain. */
const LEFT_TO_GAIN = 100;

/** What the true Hessian says is left to gain, within a step of the size of `x`. */
function gainLeft(objective: Objective, run: Run, truth: CachedModel): number {
  const region = trustRegion(Math.max(1, maxNorm(run.point.x)));
  return drive(objective, drive(objective, truth.stepper())(region, new Float64Array(run.n)))?.reduction ?? 0;
}

const fired = (status: Verdict["status"], reason: string): Verdict => ({ status, reason, message: reason });

/** R's tests, as a function that sees every record. */
export function rnewtonTests(
  objective: Objective,
  c: Required<RnewtonControl>,
): (record: IterationRecord, run: Run) => Verdict | undefined {
  let truth: CachedModel | undefined;
  let rejections = 0;
  let [claims, nextLook] = [0, 1];
  return ({ kind, accepted, gradientNorm, stepNorm, weight }, run) => {
    if (gradientNorm <= c["tol.g"]) return fired("converged", "gradient");
    rejections = accepted || kind !== "quadratic" ? 0 : rejections + 1;
    if (rejections > c["max.reject"]) return fired("stalled", "rejections");
    if (weight >= c["tol.mu2"]) return fired("stalled", "mu");
    if (kind !== "quadratic" || !accepted) return;
    const reason =
      run.objectiveChange < c["tol.obj"] ? "objective" : stepNorm ** 2 < c["tol.step"] ? "step" : undefined;
    // A large μ or a poor model makes a step small anywhere. Checking that costs gradients, so it is done ever more rarely.
    if (!reason || ++claims < nextLook) return;
    nextLook = 1.5 * claims;
    truth ??= new CachedModel(
      run,
      objective.hessian ? exactHessian() : finiteDifferenceProducts(),
      lanczos({ tolerance: 1e-6 }),
    );
    const allowed = LEFT_TO_GAIN * Math.max(c["tol.obj"], run.objectiveChange, run.noise);
    return gainLeft(objective, run, truth) <= allowed ? fired("converged", reason) : undefined;
  };
}
