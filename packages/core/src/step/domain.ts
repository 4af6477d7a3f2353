// What a domain does during a run.

import type { Task } from "../evaluation/task.js";
import type { Model, Subproblem } from "../model/model.js";
import type { DomainReport } from "../result/result.js";
import type { Point } from "../run/point.js";
import type { Regularizer } from "./regularizers.js";
import type { Step, SubsolverState } from "./seam.js";

export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The capability of a domain with edges, which a start may lie beyond and a minimum may lie on. */
export interface Edges {
  /** No callback is called outside this box. */
  readonly box: Box;
  /** Moves the start into the domain, in place. */
  enter(x: Float64Array): void;
  /** Whether the constraints hold the point firmly in every direction, so that it is a minimizer whatever the Hessian. */
  pinned(point: Point): boolean;
  /** What the result says of the constraints. The point has the caller's sign. */
  report(point: Point, sign: number): DomainReport;
}

/** The capability of a domain that measures steps in a metric of its own, as a manifold does. */
export interface Metric {
  /** Whether its subproblems have a `geometry`. A subsolver that cannot follow one then refuses the run at its start. */
  readonly curved: boolean;
  /** Corrects the typical size of each variable at a new point, where the domain knows better than the start shows. */
  typical(x: Float64Array, sizes: Float64Array): void;
  /**
   * Looks for a lower point that the metric hides, before the convergence test ends a run. Says whether it has left
   * one in `run.trial`, with its value.
   */
  escape(): Task<boolean>;
}

export interface DomainState extends Partial<Edges>, Partial<Metric> {
  /** Whether each variable is limited by its own bounds alone, if at all, so that `move` only clips it. */
  readonly separable?: boolean;
  /** Marks with 1 each variable that its bound holds whatever the curvature is. Valid until the next call. */
  firmlyHeld?(point: Point): Uint8Array | undefined;
  /** Writes the point of the domain that `length · step` leads to from `x`. */
  move(x: Float64Array, step: Float64Array, length: number, out: Float64Array): void;
  /** The largest absolute component of the projected gradient. */
  stationarity(point: Point): number;
  /**
   * The subproblems on which a minimizer has no negative curvature, widest first. The last has a zero gradient only
   * at a stationary point. None is empty: at a vertex the list is.
   */
  faces(point: Point, model: Model, scale?: Float64Array): Subproblem[];
  /** The work of one point, in the norm `‖s / scale‖`. */
  restrict(point: Point, model: Model, subsolver: SubsolverState, scale?: Float64Array): Stepper;
}

/** Solves for a step in the whole problem's variables, and writes the point that it leads to in `out`. */
export type Stepper = (regularizer: Regularizer, out: Float64Array) => Task<Step | undefined>;
