// The regularized model within the constraints: solves on faces alternate with projected searches, after Moré and
// Toraldo (1991) and Lin and Moré (1999).
import {
  addScaled,
  type Model,
  type Point,
  type Prepared,
  type Regularizer,
  type Step,
  type SubsolverState,
  type Task,
} from "@arcopt/core";
import { advance, countMovable, markHeld } from "./bounds.js";
import { type Face, type Region, Scratch } from "./region.js";
import { ProjectedSearch, perSquare } from "./search.js";
import { WorkingSet } from "./working-set.js";

/** What stays the same for all trials from one point. */
export interface LocalProblem {
  readonly point: Point;
  readonly model: Model;
  readonly subsolver: SubsolverState;
  readonly scale?: Float64Array;
}

/** A face is worth another after it, if it raised the gain by this factor. */
const WORTHWHILE = 1.05;
/** Far from a minimum, the later faces of a sparse model are solved to this tolerance. The search cuts their steps anyway. */
const FAR_TOLERANCE = 0.5;
/** This times `√n` gradient steps take about half as long as a factorization on a grid. */
const SPREAD = 0.035;

/** The most faces to solve on for one trial. Without a matrix, the products of a further face cost as much as a step. */
function mostFaces({ dense, sparse, n }: Model): number {
  if (dense) return n <= 200 ? 50 : 12;
  return sparse ? 12 : n <= 1000 ? 5 : 1;
}

/** The regularizer of a face's own variables, when the rest of the step uses up part of the length `whole`. */
function remainder(regularizer: Regularizer, used: number, whole: number): Regularizer {
  const share = used > 0 ? Math.sqrt(Math.max(1 - (used / whole) ** 2, 1e-12)) : 1;
  return {
    ...regularizer,
    length: (lambda) => share * regularizer.length(lambda),
    multiplier: (pole, weight) => regularizer.multiplier(pole, weight / share),
  };
}

export class ActiveSetStepper {
  readonly #scratch: Scratch<"direction" | "centre" | "gradient" | "coordinates" | "slopes">;
  readonly #set: WorkingSet;
  /** The first face of a problem, for as long as the subsolver has seen no other. */
  #first?: { problem: LocalProblem; face?: Face; prepared?: Prepared };
  #search?: ProjectedSearch;
  #movable?: number;

  constructor(private readonly region: Region) {
    this.#scratch = new Scratch(region.box.lower.length);
    this.#set = new WorkingSet(region);
  }

  *solve(problem: LocalProblem, regularizer: Regularizer, out: Float64Array): Task<Step | undefined> {
    const { region } = this;
    const { x } = problem.point;
    const { face, prepared } = this.#first?.problem === problem ? this.#first : this.#prepareFirst(problem);
    const direction = this.#scratch.get("direction");
    if (!face || !prepared) {
      out.set(x);
      return { step: direction.fill(0), lambda: regularizer.fixed ?? 0, norm: 0, slope: 0, reduction: 0 };
    }
    let found = yield* prepared.solve(regularizer);
    if (!found) return;
    if (face.embedding) face.embedding.lift(found.step, direction);
    else direction.set(found.step);
    found = { ...found, step: direction };
    const cut = advance(region.box, x, direction, 1, out);
    const refined = cut || (found.lambda === 0 && this.#mayFree(problem.model, face));
    if (refined) found = yield* this.#refine(problem, regularizer, found);
    if (refined || !region.separable) region.move(x, found.step, 1, out);
    return found;
  }

  /** Newton's step may lift held variables off their bounds. A sparse model follows that at once, without a new point. */
  #mayFree(model: Model, face: Face): boolean {
    if (!(model.sparse && this.region.separable && face.model.n < model.n)) return false;
    this.#movable ??= countMovable(this.region.box);
    return face.model.n < this.#movable;
  }

  #prepareFirst(problem: LocalProblem): { face?: Face; prepared?: Prepared } {
    const { point, model, subsolver, scale } = problem;
    const { box } = this.region;
    const set = this.#set;
    const slopes = this.#scratch.get("slopes");
    slopes.set(this.region.lagrangian(point.x, point.gradient, box, scale));
    markHeld(box, point.x, slopes, set.held);
    const face = set.face(model, scale);
    this.#first = { problem, face, prepared: face && subsolver.prepare(set.subproblem(face, slopes)) };
    return this.#first;
  }

  /** Goes on from a step that leaves the box, or that may free more variables. The model's value never rises. */
  *#refine(problem: LocalProblem, regularizer: Regularizer, first: Step): Task<Step> {
    this.#search ??= new ProjectedSearch(this.region);
    const search = this.#search;
    const { held } = this.#set;
    const direction = this.#scratch.get("direction");
    search.begin(problem, this.#scratch.get("slopes"), regularizer, first);
    this.#first = undefined;
    let last: Step | undefined = first;
    const concave = first.reduction > -first.slope;
    for (let faces = mostFaces(problem.model); ; ) {
      const before = search.gain;
      const inside = last ? yield* search.along(direction) : true;
      const moved = search.gain > before;
      // Far from a minimum, a sparse model is not worth the factorizations that would polish its step.
      const enough = problem.model.sparse && search.lambda > 0 && moved && search.gain < before * WORTHWHILE;
      if (--faces === 0 || enough) break;
      if (inside || !search.holdBlocked(held, direction, moved)) {
        // The face has given what it can. A gradient step makes sure of progress where its solution did not.
        const descended = !inside && !moved && (yield* search.descend(direction));
        if (!search.release(held) && !descended) {
          if (!(concave && problem.model.dense && (yield* search.jump()))) break;
          search.release(held);
        } else if (inside && problem.model.sparse) yield* this.#spread(search, direction);
      }
      last = yield* this.#solveFace(problem, regularizer, search, direction);
    }
    // Convergence rests on doing about as well as the projected gradient.
    if (!(search.gain > 0.1 * (first.reduction - regularizer.penalty(first.norm)))) yield* search.descend(direction);
    return search.result();
  }

  /**
   * In a sparse model a face frees only the neighbours of its own variables. A gradient step frees one more layer, for
   * much less than a factorization.
   */
  *#spread(search: ProjectedSearch, direction: Float64Array): Task<void> {
    const { held } = this.#set;
    for (let left = Math.sqrt(held.length) * SPREAD; left > 0; left--)
      if (!((yield* search.descend(direction)) && search.release(held))) return;
  }

  /** Writes the way from the search's step to the minimizer on its face, if the face has one. */
  *#solveFace(
    { model, subsolver, scale }: LocalProblem,
    regularizer: Regularizer,
    search: ProjectedSearch,
    direction: Float64Array,
  ): Task<Step | undefined> {
    const face = this.#set.face(model, scale);
    if (!face) return;
    const { embedding } = face;
    const { step } = search;
    const [centre, gradient] = [this.#scratch.get("centre"), this.#scratch.get("gradient")];
    const coordinates = this.#scratch.get("coordinates", face.model.n);
    // The subproblem is posed at the face's point nearest to x, so that the two parts of the step are orthogonal.
    if (embedding) {
      embedding.reduce(scale ? perSquare(step, scale, centre) : step, coordinates);
      embedding.lift(coordinates, centre);
      addScaled(step, -1, centre, centre);
    } else centre.fill(0);
    const used = search.length(centre);
    if (used > 0) yield* model.multiply(centre, gradient);
    else gradient.fill(0);
    addScaled(gradient, 1, search.gradient, gradient);
    const whole = Math.max(regularizer.length(search.lambda), search.norm);
    const prepared = subsolver.prepare(this.#set.subproblem(face, gradient));
    const tolerance = model.sparse && search.lambda > 0 ? FAR_TOLERANCE : undefined;
    const found = yield* prepared.solve(remainder(regularizer, used, whole), tolerance);
    if (!found) return;
    search.lambda = found.lambda;
    if (embedding) embedding.lift(addScaled(found.step, -1, coordinates, coordinates), direction);
    else addScaled(found.step, -1, step, direction);
    return found;
  }
}
