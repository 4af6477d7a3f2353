// One solve, as GALAHAD's reverse communication: each request is a status code, and its arrays are the caller's.
import {
  type Callback,
  checkValue,
  dot,
  type LinAlg,
  maxNorm,
  type Request,
  type Result,
  type Solver,
  toVector,
} from "@arcopt/core";
import type { SparsePattern } from "@arcopt/sparse";
import { createSolver } from "arcopt";
import type { OwnControls } from "./control.js";
import { type ArcInform, informOf } from "./inform.js";
import { seconds, Work } from "./meter.js";
import { methodOf } from "./norms.js";
import { derivativesOf, optionsOf } from "./parts.js";
import { checkLength, leading } from "./storage.js";

/** An array that the solver writes into. */
export type Reals = number[] | Float64Array;

export interface Problem {
  readonly n: number;
  readonly pattern?: SparsePattern;
  readonly control: OwnControls;
  readonly withoutEffect: string[];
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

const INDEFINITE = {
  status: "stalled",
  reason: "indefinite-preconditioner",
  message: "The preconditioner is not positive definite: it gave a u = Pv for which vᵀu is not positive.",
} as const;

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
  readonly #work = new Work();
  readonly #begun = seconds();
  readonly #preprocess: number;
  #weight: number;
  #indefinite = false;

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
    this.#weight = control.initial_weight;
    const { observers = [], ...options } = optionsOf(control, n, matrix, this.#work);
    this.#solver = createSolver(toVector("x", leading("x", x, n)), {
      ...options,
      linalg,
      derivatives: derivativesOf(control, matrix),
      observers: [...observers, ({ weight }) => (this.#weight = weight || this.#weight)],
    });
    this.#preprocess = seconds() - this.#begun;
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
      this.#finish(this.#indefinite ? { ...result, ...INDEFINITE } : result);
    }
    return this.status;
  }

  /** Reads the answer to the last request from the caller's arrays. */
  tell({ f, g, H_val, u }: Arrays, failed: boolean): void {
    const { kind, v, out = this.#values } = this.#solver.ask() as Request;
    if (kind === "f") {
      this.#solver.tell(failed ? Number.NaN : f);
      return;
    }
    if (failed) out.fill(Number.NaN);
    else if (kind === "gradient") read("g", g, out);
    else if (kind === "sparseHessian") read("H_val", H_val, out);
    else read("u", u, out);
    if (kind === "precondition" && v && maxNorm(v) > 0 && dot(v, out) <= 0) {
      // An answer that is not finite ends the run with its best point, where this one would throw.
      this.#indefinite = true;
      out.fill(Number.NaN);
    }
    this.#solver.tell(kind === "sparseHessian" ? { ...this.problem.pattern, values: out } : out);
  }

  #finish(result: Result): void {
    const { control, withoutEffect } = this.problem;
    const { print_level, error } = control;
    this.inform = informOf(result, {
      work: this.#work,
      direct: methodOf(control, this.matrix).direct,
      weight: this.#weight,
      preprocess: this.#preprocess,
      total: seconds() - this.#begun,
      withoutEffect,
    });
    this.status = this.inform.status;
    if (this.status < 0 && print_level > 0 && error > 0) console.error(`ARC status ${this.status}: ${result.message}`);
  }
}
