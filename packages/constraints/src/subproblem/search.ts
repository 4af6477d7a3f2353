// The regularized step of a quadratic model, which need not be convex, within linear limits.
import { addScaled, denseModel, dot, norm, type Regularizer, type SubsolverState, type Task } from "@arcopt/core";
import type { Basis } from "./basis.js";
import { congruence } from "./congruence.js";
import { convexify } from "./convexify.js";
import { mostBroken, mostWrong, moveOntoFace, solveConvex } from "./dual.js";
import { addRows, largestEntry, multiply } from "./matrix.js";
import {
  copyLimits,
  equalitiesOf,
  excess,
  type Held,
  type Limits,
  LOWER,
  modelValue,
  type Quadratic,
  type Solution,
  targetOf,
  UPPER,
} from "./program.js";
import { vector } from "./vectors.js";

export interface RegularizedProgram {
  readonly model: Quadratic;
  readonly limits: Limits;
  readonly regularizer: Regularizer;
  /** No variable moves further than this. */
  readonly radius: number;
}

export interface RegularizedSolution extends Solution {
  /** The shift of the model's matrix. */
  readonly lambda: number;
  /** The model's value at the step. */
  readonly value: number;
}

/** The faces that one step may try, and how many of them the convex stand-in may choose. Each costs a factorization. */
const MOST_FACES = 12;
const MOST_LEAPS = 3;
/** Curvature below this share of the model's largest is rounding, and must not pass for negative. */
const CURVATURE_ROUNDING = 1e-15;
/** A slope below this share of the gradient moves a step less than the radius. */
const SLOPE_ROUNDING = 1e-11;
/** The convex stand-in is curved enough that its free minimum is within the radius divided by this. */
const LEAST_CURVATURE = 1e-6;

/**
 * Guesses which limits hold at the solution, and takes the regularized step on their face with core's subsolver. If that
 * breaks another limit or a multiplier has the wrong sign, a convex stand-in for the model leaps to a better face. Once
 * the stand-in has no more to offer, the true model adds or drops one limit at a time.
 */
export class FaceSearch {
  /** The limits, with the radius among the bounds. */
  readonly #boxed: Limits;
  readonly #rounding: number;
  /** The curvature at which the gradient makes a step as long as the radius. */
  readonly #steepness: number;
  #best?: RegularizedSolution;
  /** A step on the current face that keeps all the limits. */
  #latest: Float64Array = new Float64Array(0);

  constructor(
    private readonly face: Basis,
    private readonly spare: Basis,
    private readonly subsolver: SubsolverState,
    private readonly program: RegularizedProgram,
  ) {
    const { model, limits, radius } = program;
    this.#boxed = withinRadius(limits, face.n, radius);
    this.#rounding = CURVATURE_ROUNDING * largestEntry(model.hessian);
    this.#steepness = norm(model.gradient) / radius || this.#rounding || 1;
  }

  *from(guess: readonly Held[]): Task<RegularizedSolution | undefined> {
    const { limits, regularizer } = this.program;
    this.face.select(limits, [...guess.filter((limit) => this.#isReal(limit)), ...equalitiesOf(limits)]);
    for (let round = 0, leaping = true; round < MOST_FACES; round++) {
      const onFace = yield* this.#solveOnFace();
      if (isOptimal(onFace, this.#boxed) && !(this.#best && isBetter(this.#best, onFace, regularizer))) return onFace;
      leaping &&= round < MOST_LEAPS && this.#leap(onFace.lambda);
      if (!leaping && !(this.#best && this.#walk(onFace))) break;
    }
    return this.#best;
  }

  /** The radius is no limit of the problem, so a variable that it stops stays free on the next face. */
  #isReal(limit: Held): boolean {
    return targetOf(this.#boxed, limit) === targetOf(this.program.limits, limit);
  }

  #consider({ step, held, multipliers }: Solution, lambda: number): void {
    const { model, regularizer } = this.program;
    const solution = { step, held, multipliers, lambda, value: modelValue(model, step) };
    if (!this.#best || isBetter(solution, this.#best, regularizer)) this.#best = solution;
    this.#latest = step;
  }

  /** Solves the convex stand-in, and says whether that led to another face. */
  #leap(lambda: number): boolean {
    const { face } = this;
    const { model, limits } = this.program;
    const basis = convexify(
      this.spare.copy(face),
      model.hessian,
      lambda,
      this.#rounding + LEAST_CURVATURE * this.#steepness,
    );
    const found = solveConvex(basis, this.#boxed, model.gradient);
    if (!found) return false;
    const held = found.held.filter((limit) => this.#isReal(limit));
    const multipliers = found.multipliers.filter((_, i) => this.#isReal(found.held[i]));
    this.#consider({ step: found.step, held, multipliers }, lambda);
    const before = new Set(face.held.map(keyOf));
    face.select(limits, held);
    return held.length !== before.size || !held.every((limit) => before.has(keyOf(limit)));
  }

  /** Moves towards the face's minimum. Then it adds the limit that stops it or drops one, and says whether it did. */
  #walk({ step: target, held, multipliers, lambda }: RegularizedSolution): boolean {
    const { face } = this;
    const { limits } = this.program;
    const { step, blocking } = advance(this.#boxed, held, this.#latest, target);
    const wrong = blocking ? -1 : mostWrong(limits, held, multipliers);
    if (blocking && this.#isReal(blocking)) face.select(limits, [...held, blocking]);
    const padded = Float64Array.from(face.held, (_, i) => multipliers[i] ?? 0);
    this.#consider({ step, held: face.held.slice(), multipliers: padded }, lambda);
    if (wrong >= 0) face.drop(wrong);
    return face.held.length !== held.length;
  }

  /** The regularized step on the current face, whatever it does to the other limits. */
  *#solveOnFace(): Task<RegularizedSolution> {
    const { face } = this;
    const { model, limits, regularizer } = this.program;
    const { tangents } = face;
    const size = tangents.length;
    const step = moveOntoFace(face, limits, vector(face.n));
    const slopes = vector(face.n);
    const slopesAtStep = (): Float64Array =>
      addScaled(multiply(model.hessian, step, slopes), 1, model.gradient, slopes);
    let lambda = 0;
    if (size > 0) {
      slopesAtStep();
      const gradient = vector(size);
      const matrix = congruence(model.hessian, tangents);
      for (let i = 0; i < size; i++) {
        gradient[i] = dot(tangents[i], slopes);
        matrix[i * size + i] += this.#rounding + SLOPE_ROUNDING * this.#steepness;
      }
      const found = yield* this.subsolver.prepare({ gradient, model: denseModel(matrix, size) }).solve(regularizer);
      if (found) addRows(step, tangents, found.step);
      lambda = found?.lambda ?? 0;
    }
    const value = (dot(slopesAtStep(), step) + dot(model.gradient, step)) / 2;
    const multipliers = face.multipliers(addScaled(slopes, lambda, step, slopes));
    return { step, held: face.held.slice(), multipliers, lambda, value };
  }
}

const keyOf = ({ index, side }: Held): number => side * (index + 1);

function withinRadius(limits: Limits, n: number, radius: number): Limits {
  const boxed = copyLimits(limits);
  for (let j = 0; j < n; j++) {
    boxed.lower[j] = Math.max(limits.lower[j], -radius);
    boxed.upper[j] = Math.min(limits.upper[j], radius);
  }
  return boxed;
}

function isBetter(a: RegularizedSolution, b: RegularizedSolution, regularizer: Regularizer): boolean {
  return a.value + regularizer.penalty(norm(a.step)) < b.value + regularizer.penalty(norm(b.step));
}

/** Whether the minimum on a face is a local minimum within all the limits, and a gain on staying put. */
function isOptimal({ step, held, multipliers, value }: RegularizedSolution, limits: Limits): boolean {
  const settled = new Uint8Array(limits.normals.length);
  // A convex model rises by no more than this for the sake of the broken limits. A concave one can have a higher minimum.
  let price = 0;
  held.forEach(({ index }, i) => {
    settled[index] = 1;
    price += Math.abs(multipliers[i] * excess(0, limits.lower[index], limits.upper[index]));
  });
  return value <= 2 * price && mostWrong(limits, held, multipliers) < 0 && !mostBroken(limits, step, settled);
}

/** Goes from one step towards another on the same face, as far as the limits allow. */
function advance(
  { normals, lower, upper, dependence }: Limits,
  held: readonly Held[],
  from: Float64Array,
  to: Float64Array,
): { step: Float64Array; blocking?: Held } {
  const direction = addScaled(to, -1, from, vector(from.length));
  const parallel = dependence * norm(direction);
  const skipped = new Set(held.map(({ index }) => index));
  let share = 1;
  let blocking: Held | undefined;
  normals.forEach((normal, index) => {
    const rate = normal.dot(direction);
    if (skipped.has(index) || Math.abs(rate) <= parallel * normal.length) return;
    const room = Math.max(((rate > 0 ? upper : lower)[index] - normal.dot(from)) / rate, 0);
    if (room < share) [share, blocking] = [room, { index, side: rate > 0 ? UPPER : LOWER }];
  });
  return { step: addScaled(from, share, direction, direction), blocking };
}
