// Differences that straddle a kink show a small gradient and a huge curvature, which together look like a minimum.
// Values of `f` give that away: they rise in proportion to the distance, and so agree with the model at one distance only.

import { dot, fillRandom } from "../algebra/vector.js";
import type { Task } from "../evaluation/task.js";
import type { Run } from "../run/parts.js";
import type { LocalModel } from "../step/strategy.js";
import { diagonalOf, facesOf, lifted } from "./equilibrated.js";

/** The first test is at a distance where the model rises by this many times the noise, and this share of `x`. */
const NEAREST = { noise: 1e4, length: 1e-8 } as const;
/** `f` agrees with the model if their rises are within this factor. */
const AGREEMENT = 3;
/** Each test is this many times further out. That exceeds the span in which a kink agrees. */
const GROWTH = 16;
/** From one test to the next, the rise at a jump grows by less than this. That of a square root grows fourfold. */
const JUMP = 1.5;
/** Beyond this share of `x`, a quadratic model need not hold. */
const FARTHEST = 0.1;

function agrees(ratio: number): boolean {
  return ratio > 1 / AGREEMENT && ratio < AGREEMENT;
}

/** Whether `f` has risen at a short distance by about as much as it has much further out. */
function* hasJump(run: Run, direction: Float64Array, distance: number, sameness: number): Task<boolean> {
  const { point, domain, evaluator } = run;
  const sides = [distance, -distance, GROWTH * distance, -GROWTH * distance];
  const rises = yield* evaluator.together(sides.length, function* (k) {
    const x = new Float64Array(run.n);
    domain.move(point.x, direction, sides[k], x);
    return (yield* evaluator.value(x)) - point.f;
  });
  return [0, 1].some((k) => rises[k] > NEAREST.noise * sameness && rises[k + 2] < JUMP * rises[k]);
}

/** Whether the values of `f` near the current point contradict a Hessian from differences. */
export function* hasKink(run: Run, local: LocalModel, sameness: number): Task<boolean> {
  const { point, trial, domain, evaluator } = run;
  const face = (yield* facesOf(run, local, point)).at(-1);
  if (!face) return false;
  const diagonal = diagonalOf(face);
  const mixture = fillRandom(new Float64Array(face.model.n)).map((entry) => entry + Math.sign(entry));
  face.geometry?.project(mixture);
  const u = diagonal ? mixture.map((entry, k) => (diagonal[k] > 0 ? entry / Math.sqrt(diagonal[k]) : 0)) : mixture;
  const product = new Float64Array(u.length);
  yield* face.model.multiply(u, product);
  const direction = lifted(run.n, face, u);
  const length = run.relativeLength(direction);
  const slope = dot(direction, point.gradient);
  const curvature = face.geometry?.inner(u, product) ?? dot(u, product);

  /** The bend of `f` over the model's: on a side on which they agree, or else the larger of the two. */
  function* ratioAt(distance: number): Task<number> {
    let largest = -Infinity;
    for (const side of [distance, -distance]) {
      domain.move(point.x, direction, side, trial.x);
      const bend = (yield* evaluator.value(trial.x)) - point.f - side * slope;
      const ratio = bend / ((curvature * side * side) / 2);
      if (agrees(ratio)) return ratio;
      if (ratio > largest) largest = ratio;
    }
    return largest;
  }

  const first = Math.max(Math.sqrt((2 * NEAREST.noise * sameness) / curvature), NEAREST.length / length);
  // Where the model is too flat to test, it is the probes that decide.
  if (!(first * length < FARTHEST / GROWTH / GROWTH)) return false;
  // Nor can it be tested in a box that is narrower than the noise lets `f` resolve.
  const { box } = domain;
  if (box && direction.some((entry, i) => first * Math.abs(entry) > box.upper[i] - box.lower[i])) return false;
  // With one variable, no way down can hide between the two sides of a kink.
  if (face.model.n === 1) return yield* hasJump(run, direction, first, sameness);
  // A kink agrees at one distance, so it takes two in a row. Noise that `f` does not show may spoil the nearest ones.
  let before: number | undefined;
  for (let distance = first; distance * length < FARTHEST; distance *= GROWTH) {
    const ratio = yield* ratioAt(distance);
    if (agrees(ratio) && before !== undefined && agrees(before)) return false;
    // From a kink `f` rises more slowly than a parabola. From a flat minimum, such as that of x⁴, it rises faster.
    if (distance === first * GROWTH && before !== undefined && before > 0 && ratio > before) return false;
    before = ratio;
  }
  return true;
}
