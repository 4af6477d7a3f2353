// One run of the playground, advanced a slice at a time through the ask/tell driver.
import { type Curvature, classicalControl, denseModel, done, newtonFirst, trustRegionControl } from "@arcopt/core";
import { flatRidge, healthyBasin } from "@arcopt/detectors";
import type { TextConstraint } from "@arcopt/formula";
import { lineSearch, polish, sr1 } from "@arcopt/qn";
import {
  createSolver,
  type Iteration,
  jsBackend,
  type Objective,
  type Options,
  type Solver,
  type SolverOptions,
  wasmBackend,
} from "arcopt";
import { METHODS, type Method } from "./catalog.js";
import type { Entrant, Job, Progress } from "./messages.js";

/** With no curvature in the model, every step is along the gradient, and σ sets its length. */
const flat: Curvature = {
  name: "flat",
  start: ({ n }) => ({ model: () => done(denseModel(new Float64Array(n * n), n)) }),
};

const OPTIONS: Record<Method, Options & SolverOptions> = {
  cubic: { derivatives: ["gradient", "hessian"] },
  switching: {
    derivatives: ["gradient", "hessian"],
    control: newtonFirst(classicalControl()),
    detectors: [flatRidge(), healthyBasin(polish())],
  },
  trust: { derivatives: ["gradient", "hessian"], control: trustRegionControl() },
  sr1: { derivatives: ["gradient"], curvature: sr1() },
  bfgs: { derivatives: ["gradient"], strategy: lineSearch() },
  descent: { derivatives: ["gradient"], curvature: flat },
  values: {},
};

export type NamedConstraint = TextConstraint & { name: string };

/** The constrained method has its own parts, so a method's name then says only which derivatives it gets. */
function constrainedOptions(method: Method, constraints: NamedConstraint[]): Options & SolverOptions {
  if (method === "cubic") return { derivatives: ["gradient", "hessian"], constraints };
  const firstOrder = constraints.map((entry) => ({ ...entry, hessian: undefined }));
  if (method === "sr1") return { derivatives: ["gradient"], constraints: firstOrder };
  if (method === "values") return { constraints: firstOrder.map((entry) => ({ ...entry, jacobian: undefined })) };
  throw new RangeError(
    `This method takes no constraints. Choose ${METHODS.cubic}, ${METHODS.sr1} or ${METHODS.values}.`,
  );
}

/** Every iteration up to this one is reported; after it, only those that lie this factor apart. */
const DETAIL = 200;
const SPACING = 1.04;

export class Runner {
  readonly #progress: Progress;
  #solver?: Solver;
  #latest?: Iteration;
  /** Whether the latest iteration is among those reported. */
  #kept = false;
  #nextKept = 0;

  constructor(
    private readonly objective: Objective,
    constraints: NamedConstraint[],
    { start, bounds, maxIterations }: Job,
    entrant: Entrant,
    signal: AbortSignal,
  ) {
    this.#progress = { ...entrant, iterations: [], rejected: 0, milliseconds: 0 };
    this.#timed(() => {
      this.#solver = createSolver(start, {
        ...(constraints.length > 0 ? constrainedOptions(entrant.method, constraints) : OPTIONS[entrant.method]),
        linalg: entrant.backend === "wasm" ? wasmBackend : jsBackend,
        lower: [bounds.x[0], bounds.y[0]],
        upper: [bounds.x[1], bounds.y[1]],
        maxIterations,
        signal,
        // Unlike onIteration, an observer also sees the start.
        observers: [
          (record, { point, trial }) => this.#note({ ...record, x: point.x.slice(), trial: trial.x.slice() }),
        ],
      });
    });
  }

  get finished(): boolean {
    return this.#progress.result !== undefined || this.#progress.error !== undefined;
  }

  /** Runs to the end of the first iteration that ends after so many milliseconds. */
  advance(milliseconds: number): void {
    const solver = this.#solver;
    if (!solver || this.finished) return;
    const [before, deadline] = [this.#latest, performance.now() + milliseconds];
    this.#timed(() => {
      for (let request = solver.ask(); request; request = solver.ask()) {
        const { kind, x, out } = request;
        solver.tell(out ? this.objective[kind as "gradient" | "hessian"]?.(x, out) : this.objective.f(x));
        if (this.#latest !== before && performance.now() >= deadline) break;
      }
    });
    this.#progress.result = solver.result;
    if (this.finished && this.#latest && !this.#kept) this.#progress.iterations.push(this.#latest);
  }

  /** The state, with the iterations since the last call. */
  report(): Progress {
    return { ...this.#progress, iterations: this.#progress.iterations.splice(0) };
  }

  #note(iteration: Iteration): void {
    this.#latest = iteration;
    if (!iteration.accepted) this.#progress.rejected++;
    this.#kept = iteration.iteration >= this.#nextKept || iteration.switched !== undefined;
    if (!this.#kept) return;
    this.#progress.iterations.push(iteration);
    this.#nextKept = iteration.iteration < DETAIL ? 0 : SPACING * iteration.iteration;
  }

  #timed(work: () => void): void {
    const began = performance.now();
    try {
      work();
    } catch (error) {
      this.#progress.error = (error as Error).message;
    }
    this.#progress.milliseconds += performance.now() - began;
  }
}
