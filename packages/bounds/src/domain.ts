import {
  type Box,
  type DomainReport,
  type DomainState,
  type Model,
  type Point,
  type Stepper,
  type Subproblem,
  type SubsolverState,
  scaled,
} from "@arcopt/core";
import { isHeld, steepest } from "./bounds.js";
import { CriticalFaces, type FaceContext } from "./faces.js";
import type { Region } from "./region.js";
import { ActiveSetStepper } from "./stepper.js";

function indicesOn(bounds: Float64Array, x: Float64Array): number[] {
  const indices: number[] = [];
  for (let i = 0; i < x.length; i++) if (x[i] === bounds[i]) indices.push(i);
  return indices;
}

function heldSlopes(box: Box, x: Float64Array, slopes: Float64Array, sign: number): Float64Array {
  const held = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) if (isHeld(box, i, x[i], slopes[i])) held[i] = sign * slopes[i];
  return held;
}

/** The domain of a region: stationarity, faces and multipliers all follow from the gradient of the Lagrangian. */
export class ConstrainedDomain implements DomainState {
  readonly box: Box;
  readonly separable: boolean;
  readonly #stepper: ActiveSetStepper;
  #faces?: CriticalFaces;
  #startMoved = false;

  constructor(
    private readonly run: FaceContext,
    private readonly region: Region,
  ) {
    this.box = region.box;
    this.separable = region.separable;
    this.#stepper = new ActiveSetStepper(region);
  }

  enter(x: Float64Array): void {
    this.#startMoved = this.region.enter(x);
  }

  move(x: Float64Array, step: Float64Array, length: number, out: Float64Array): void {
    this.region.move(x, step, length, out);
  }

  stationarity({ x, gradient }: Point): number {
    return steepest(this.box, x, this.region.lagrangian(x, gradient, this.box, this.run.scale));
  }

  faces(point: Point, model: Model, scale?: Float64Array): Subproblem[] {
    this.#faces ??= new CriticalFaces(this.run, this.region);
    return this.#faces.at(point, model, scale);
  }

  pinned(point: Point): boolean {
    this.#faces ??= new CriticalFaces(this.run, this.region);
    return this.#faces.pinned(point);
  }

  firmlyHeld(point: Point): Uint8Array | undefined {
    this.#faces ??= new CriticalFaces(this.run, this.region);
    // Under equalities, or with a slope below the others', such a variable may still be part of a face.
    return this.separable ? this.#faces.firmlyHeld(point, this.stationarity(point)) : undefined;
  }

  restrict(point: Point, model: Model, subsolver: SubsolverState, scale?: Float64Array): Stepper {
    const problem = { point, model, subsolver, scale: scale && (this.region.temper?.(scale) ?? scale) };
    return (regularizer, out) => this.#stepper.solve(problem, regularizer, out);
  }

  report({ x, gradient }: Point, sign: number): DomainReport {
    const { box, region } = this;
    const slopes = region.lagrangian(x, scaled(sign, gradient, gradient.slice()), box, this.run.scale);
    const activeBounds = { lower: indicesOn(box.lower, x), upper: indicesOn(box.upper, x) };
    const bounds = heldSlopes(box, x, slopes, sign);
    const equality = region.multipliers().map((value) => sign * value);
    return { startMoved: this.#startMoved, activeBounds, multipliers: { bounds, equality } };
  }
}
