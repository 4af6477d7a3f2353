// A gradient that never reaches `out` reads as zero, and would make any start look like a minimum.

import { fillRandom } from "../algebra/vector.js";
import type { Run } from "../run/parts.js";
import type { Task } from "./task.js";

/** The relative distances at which the slope of `f` is measured. A true slope is the same at both. */
const DISTANCES = [1e-5, 1e-6];
const AGREEMENT = 0.1;

/** Throws if the first gradient was left at zero although `f` has a slope. */
export function* checkSilentGradient(run: Run): Task<void> {
  const { point, trial, domain, evaluator } = run;
  if (!run.homes.calls.silent || domain.curved) return;
  const { x } = point;
  const direction = fillRandom(new Float64Array(run.n)).map((entry, i) => {
    const inward = x[i] === domain.box?.lower[i] ? 1 : x[i] === domain.box?.upper[i] ? -1 : Math.sign(entry);
    return inward * Math.abs(entry) * run.size(i, x[i]);
  });
  const slopes: number[] = [];
  for (const distance of DISTANCES) {
    domain.move(point.x, direction, distance, trial.x);
    const rise = (yield* evaluator.value(trial.x)) - point.f;
    if (!(Math.abs(rise) > run.noise)) return;
    slopes.push(rise / distance);
  }
  if (!(Math.abs(slopes[1] / slopes[0] - 1) < AGREEMENT)) return;
  throw new TypeError(
    "gradient returned nothing and left out at zero, although f has a slope at the start. Its arguments are (x, out). " +
      "Write into the entries of out, as in out[0] = …, or return the gradient. Assigning to out itself has no effect.",
  );
}
