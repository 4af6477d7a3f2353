import type {
  Box,
  DomainReport,
  DomainState,
  Model,
  Point,
  Run,
  Stepper,
  Subproblem,
  SubsolverState,
} from "@arcopt/core";
import { isHeld } from "./bounds.js";
import type { Region } from "./region.js";
import { ActiveSetStepper } from "./stepper.js";
import { WorkingSet } from "./working-set.js";

/** A bound holds a variable only weakly if its curvature outweighs its slope within this fraction of its size. */
const WEAK = 1e-8;

/** The domain of a region: stationarity, faces and multipliers all follow from the gradient of the Lagrangian. */
export class ConstrainedDomain implements DomainState {
  readonly box: Box;
  readonly #stepper: ActiveSetStepper;
  readonly #sets: WorkingSet[] = [];
  #startMoved = false;

  constructor(
    private readonly run: Run,
    private readonly region: Region,
  ) {
    this.box = region.box;
    this.#stepper = new ActiveSetStepper(region);
  }

  enter(x: Float64Array): void {
    this.#startMoved = this.region.enter(x);
  }

  move(x: Float64Array, step: Float64Array, length: number, out: Float64Array): void {
    this.region.move(x, step, length, out);
  }

  stationarity({ x, gradient }: Point): number {
    return this.#steepest(x, this.region.lagrangian(x, gradient, this.box));
  }

  /** A bound counts only once it is reached, so the measure has the units of the gradient however small the box is. */
  #steepest(x: Float64Array, slopes: Float64Array): number {
    let largest = 0;
    for (let i = 0; i < x.length; i++) {
      if (!isHeld(this.box, i, x[i], slopes[i])) largest = Math.max(largest, Math.abs(slopes[i]));
    }
    return largest;
  }

  faces({ x, gradient }: Point, model: Model, scale?: Float64Array): Subproblem[] {
    const { box, region, run } = this;
    const slopes = region.lagrangian(x, gradient, box, scale);
    const steepest = this.#steepest(x, slopes);
    const diagonal = model.diagonal?.();
    const wide = (this.#sets[0] ??= new WorkingSet(region));
    const narrow = (this.#sets[1] ??= new WorkingSet(region));
    let differ = false;
    for (let i = 0; i < x.length; i++) {
      const onBound = x[i] === box.lower[i] || x[i] === box.upper[i];
      const held = onBound && (slopes[i] === 0 || isHeld(box, i, x[i], slopes[i]));
      const bend = held && diagonal ? -diagonal[i] * run.size(i, x[i]) : 0;
      const weak = held && box.lower[i] < box.upper[i] && Math.abs(slopes[i]) <= Math.max(steepest, WEAK * bend);
      narrow.held[i] = Number(held);
      wide.held[i] = Number(held && !weak);
      differ ||= weak;
    }
    return (differ ? [wide, narrow] : [narrow]).flatMap((set) => {
      const face = set.face(model, scale);
      return face ? [set.subproblem(face, slopes)] : [];
    });
  }

  restrict(point: Point, model: Model, subsolver: SubsolverState, scale?: Float64Array): Stepper {
    const problem = { point, model, subsolver, scale };
    return (regularizer, out) => this.#stepper.solve(problem, regularizer, out);
  }

  report({ x, gradient }: Point, sign: number): DomainReport {
    const { box, region } = this;
    const slopes = region.lagrangian(
      x,
      gradient.map((value) => sign * value),
      box,
    );
    const activeBounds = { lower: [] as number[], upper: [] as number[] };
    const bounds = new Float64Array(x.length);
    for (let i = 0; i < x.length; i++) {
      if (x[i] === box.lower[i]) activeBounds.lower.push(i);
      if (x[i] === box.upper[i]) activeBounds.upper.push(i);
      if (isHeld(box, i, x[i], slopes[i])) bounds[i] = sign * slopes[i];
    }
    const equality = region.multipliers().map((value) => sign * value);
    return { startMoved: this.#startMoved, activeBounds, multipliers: { bounds, equality } };
  }
}
