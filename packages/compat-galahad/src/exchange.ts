// One solve, as GALAHAD's reverse communication: each request is a status code, and its arrays are the caller's.
import {
  type Callback,
  checkValue,
  type LinAlg,
  norm,
  type Request,
  type Result,
  type Solver,
  type Status,
  toVector,
} from "@arcopt/core";
import type { SparsePattern } from "@arcopt/sparse";
import { createSolver } from "arcopt";
import type { ArcControl } from "./control.js";
import { derivativesOf, optionsOf } from "./parts.js";
import { checkLength, leading } from "./storage.js";

/** An array that the solver writes into. */
export type Reals = number[] | Float64Array;

/** The members of GALAHAD's `arc_inform_type` that have a meaning here. */
export interface ArcInform {
  status: number;
  iter: number;
  f_eval: number;
  g_eval: number;
  h_eval: number;
  obj: number;
  /** The two-norm of the gradient. */
  norm_g: number;
  /** σ after the last regularized step; NaN if there was none. */
  weight: number;
  /** In seconds. */
  time: { clock_total: number };
  /** arcopt's own account, with a `message`. */
  result: Result;
}

export interface Problem {
  readonly n: number;
  readonly pattern?: SparsePattern;
  readonly control: ArcControl;
  readonly linalg?: LinAlg;
}

/** The caller's arguments of one call. Only those that the pending request concerns are read. */
export interface Arrays {
  x: Reals;
  g: Reals;
  f?: number | null;
  H_val?: Reals | null;
  u?: Reals | null;
  v?: Reals | null;
}

const REQUESTS: Partial<Record<Callback, number>> = {
  f: 2,
  gradient: 3,
  sparseHessian: 4,
  hessianProduct: 5,
  precondition: 6,
};

const EXITS: Record<Status, number> = {
  converged: 0,
  unbounded: -7,
  stalled: -16,
  "max-iterations": -18,
  "time-limit": -19,
  "non-finite": -78,
  stopped: -82,
  "max-evaluations": -84,
};

function write(name: string, values: Float64Array, target: Reals | null | undefined): void {
  checkLength(name, target, values.length);
  for (let i = 0; i < values.length; i++) (target as Reals)[i] = values[i];
}

function read(name: string, source: Reals | null | undefined, out: Float64Array): void {
  checkLength(name, source, out.length);
  for (let i = 0; i < out.length; i++) {
    const value = (source as Reals)[i];
    if (typeof value !== "number") checkValue(`${name}[${i}]`, value, { type: "number", expected: "a number" });
    out[i] = value;
  }
}

export class Exchange {
  /** The code last given to the caller. */
  status = 1;
  inform?: ArcInform;
  readonly #solver: Solver;
  readonly #values: Float64Array;
  readonly #begun = performance.now();
  #weight = Number.NaN;

  constructor(
    private readonly problem: Problem,
    /** Whether the Hessian comes as values, or as products. */
    readonly matrix: boolean,
    { x, g }: Arrays,
  ) {
    const { n, pattern, control, linalg } = problem;
    if (matrix && control.model === 2 && !pattern) {
      throw new TypeError('H_type is "absent", so solve without a matrix, or import the Hessian\'s pattern.');
    }
    checkLength("g", g, n);
    this.#values = new Float64Array(matrix ? (pattern?.rows.length ?? 0) : 0);
    const { observers = [], ...options } = optionsOf(control, matrix);
    this.#solver = createSolver(toVector("x", leading("x", x, n)), {
      ...options,
      linalg,
      derivatives: derivativesOf(control, matrix),
      observers: [...observers, ({ weight }) => (this.#weight = weight || this.#weight)],
    });
  }

  /** Writes the next request into the caller's arrays, or else the solution, and gives its status. */
  ask({ x, g, u, v }: Arrays): number {
    const request = this.#solver.ask();
    if (request) {
      write("x", request.x, x);
      if (request.v) write("v", request.v, v);
      // The caller adds the product to `u`, which therefore starts at zero.
      if (request.v && request.out) write("u", request.out, u);
      this.status = REQUESTS[request.kind] as number;
    } else {
      const result = this.#solver.result as Result;
      write("x", result.x, x);
      write("g", result.gradient, g);
      this.#finish(result);
    }
    return this.status;
  }

  /** Reads the answer to the last request from the caller's arrays. */
  tell({ f, g, H_val, u }: Arrays, failed: boolean): void {
    const { kind, out = this.#values } = this.#solver.ask() as Request;
    if (kind === "f") {
      this.#solver.tell(failed ? Number.NaN : f);
      return;
    }
    if (failed) out.fill(Number.NaN);
    else if (kind === "gradient") read("g", g, out);
    else if (kind === "sparseHessian") read("H_val", H_val, out);
    else read("u", u, out);
    this.#solver.tell(kind === "sparseHessian" ? { ...this.problem.pattern, values: out } : out);
  }

  #finish(result: Result): void {
    const { evaluations } = result;
    const { print_level, error } = this.problem.control;
    this.status = EXITS[result.status];
    this.inform = {
      status: this.status,
      iter: result.iterations,
      f_eval: evaluations.f,
      g_eval: evaluations.gradient,
      h_eval: evaluations.hessian,
      obj: result.f,
      norm_g: norm(result.gradient),
      weight: this.#weight,
      time: { clock_total: (performance.now() - this.#begun) / 1000 },
      result,
    };
    if (this.status < 0 && print_level > 0 && error > 0) console.error(`ARC status ${this.status}: ${result.message}`);
  }
}
