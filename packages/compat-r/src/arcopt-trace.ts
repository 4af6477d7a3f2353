import type { IterationRecord, Run } from "@arcopt/core";
import type { Controls } from "./arcopt-control.js";
import { type ArcoptTests, testsAt } from "./arcopt-stop.js";
import { orNA, toRows } from "./values.js";

/** One entry per iteration in each column. The first is labelled `init`, and has no ρ, λ or step. */
export interface ArcoptTrace {
  f: number[];
  g_norm: number[];
  converge_reason: ("init" | "continuing")[];
  /** From level 2: σ after its update. */
  sigma?: number[];
  rho?: (number | null)[];
  step_type?: ("init" | "newton" | "cubic" | "tr" | "qn_polish")[];
  solver_used?: ("cholesky" | "eigen")[];
  /** The least over the largest eigenvalue of the Hessian; 0 if it is indefinite. */
  rcond?: number[];
  /** The new σ times the step's length. */
  lambda?: (number | null)[];
  /** Seconds since the start. */
  time?: number[];
  /** From level 3. */
  x?: number[][];
  /** The step that was tried, accepted or not. */
  s?: (number | null)[][];
  H?: number[][][];
  converge_criteria?: ArcoptTests[];
}

type Row = { [Column in keyof ArcoptTrace]-?: NonNullable<ArcoptTrace[Column]>[number] };

const COLUMNS: (keyof Row)[][] = [
  ["f", "g_norm", "converge_reason"],
  ["sigma", "rho", "step_type", "solver_used", "rcond", "lambda", "time"],
  ["x", "s", "H", "converge_criteria"],
];

/** R's name for the strategy of this name. */
export function modeOf(strategy: string): "cubic" | "tr" | "qn_polish" {
  return strategy === "polish" ? "qn_polish" : strategy === "trust-region" ? "tr" : "cubic";
}

/** Keeps R's trace, and prints its lines. */
export class Tracer {
  readonly trace: ArcoptTrace;
  readonly #columns: (keyof Row)[];
  readonly #started = performance.now();
  #previous: number[] = [];
  #rcond = 0;

  constructor(private readonly controls: Controls) {
    this.#columns = COLUMNS.slice(0, controls.trace).flat();
    this.trace = Object.fromEntries(this.#columns.map((column) => [column, []])) as unknown as ArcoptTrace;
  }

  /** `matrix` is the model's at the current point, and `sigma` the cubic weight, which rests in the other modes. */
  note(record: IterationRecord, run: Run, matrix: Float64Array, sigma: number): void {
    const { iteration, kind, accepted } = record;
    const { controls } = this;
    const x = Array.from(run.point.x);
    const previous = this.#previous;
    this.#previous = x;
    if (controls.verbose) print(record, sigma);
    // As in R, the polish keeps the figure of the last true Hessian.
    if (controls.trace >= 2 && (accepted || record.switched) && record.strategy !== "polish") {
      const { values } = run.linalg.eig(matrix, run.n);
      this.#rcond = values[0] > 0 ? values[0] / values[run.n - 1] : 0;
    }
    if (iteration === 0) return;
    const first = iteration === 1;
    const cells: { [Column in keyof Row]: () => Row[Column] } = {
      f: () => record.f,
      g_norm: () => record.gradientNorm,
      converge_reason: () => (first ? "init" : "continuing"),
      sigma: () => sigma,
      rho: () => (first ? null : orNA(record.rho)),
      step_type: () => (first ? "init" : kind === "newton" ? kind : modeOf(record.strategy)),
      solver_used: () => (first || kind === "newton" ? "cholesky" : "eigen"),
      rcond: () => this.#rcond,
      lambda: () => (first ? null : sigma * record.stepNorm),
      time: () => (performance.now() - this.#started) / 1000,
      x: () => x,
      s: () => Array.from(accepted ? x : run.trial.x, (value, i) => (first ? null : value - previous[i])),
      H: () => toRows(matrix),
      converge_criteria: () => testsAt(run, controls),
    };
    for (const column of this.#columns) (this.trace[column] as unknown[]).push(cells[column]());
  }
}

function print({ iteration, f, gradientNorm, rho, weight, strategy }: IterationRecord, sigma: number): void {
  if (iteration === 0) return;
  const mode = modeOf(strategy);
  const scale = mode === "tr" ? `radius = ${weight.toExponential(2)}` : `sigma = ${sigma.toExponential(2)}`;
  const measures = `f = ${f.toExponential(6)}  |g| = ${gradientNorm.toExponential(2)}  rho = ${orNA(rho)?.toPrecision(3) ?? "NA"}`;
  console.log(`iter ${String(iteration).padStart(4)}  ${measures}  ${scale}  ${mode}`);
}
