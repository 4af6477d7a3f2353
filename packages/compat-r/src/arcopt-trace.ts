import { type IterationRecord, maxNorm, type Run } from "@arcopt/core";
import type { Controls } from "./arcopt-control.js";
import { type ArcoptTests, testsAt } from "./arcopt-stop.js";
import { orNA, toRows } from "./values.js";

/** R's six measures of progress, and which stopping tests hold. A measure that needs an earlier point may be `null`. */
export interface ArcoptCriteria extends ArcoptTests {
  /** The largest `|g|`. */
  gtol_abs: number;
  /** The largest `|g·x|`, over `max(1, |f|)`. */
  gtol_rel: number;
  /** The largest `|g|`, over `max(1, |f|)`. */
  gtol_scaled: number;
  /** The largest `|s|`, where `s` is the step that was tried. */
  xtol_abs: number | null;
  /** The largest `|s| / max(1, |x|)`. */
  xtol_rel: number | null;
  /** The change of `f` between the last two accepted points, over `max(1, |f|)`. */
  ftol_rel: number | null;
}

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
  /** The seconds that the iteration took; 0 for the first. */
  time?: number[];
  /** From level 3. */
  x?: number[][];
  /** The step that was tried, accepted or not. */
  s?: (number | null)[][];
  /** The polish evaluates no Hessian, so its rows repeat the last one. */
  H?: number[][][];
  converge_criteria?: ArcoptCriteria[];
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

/** `step` is absent in the first row, where R records none. */
function criteriaAt(run: Run, controls: Controls, step?: Float64Array): ArcoptCriteria {
  const { point, gradientNorm, objectiveChange } = run;
  const size = Math.max(1, Math.abs(point.f));
  return {
    gtol_abs: gradientNorm,
    gtol_rel: maxNorm(point.gradient.map((slope, i) => slope * point.x[i])) / size,
    gtol_scaled: gradientNorm / size,
    xtol_abs: step ? maxNorm(step) : null,
    xtol_rel: step ? maxNorm(step.map((change, i) => change / Math.max(1, Math.abs(point.x[i])))) : null,
    ftol_rel: step && objectiveChange < Infinity ? objectiveChange / size : null,
    ...testsAt(run, controls),
  };
}

/** Keeps R's trace, and prints its lines. */
export class Tracer {
  readonly trace: ArcoptTrace;
  readonly #columns: (keyof Row)[];
  #clock = 0;
  #previous: number[] = [];
  #rcond = 0;
  #hessian: Float64Array = new Float64Array(0);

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
    // As in R, the polish keeps the last true Hessian.
    if (controls.trace >= 2 && (record.switched || (accepted && record.strategy !== "polish"))) {
      this.#hessian = matrix.slice();
      const { values } = run.linalg.eig(matrix, run.n);
      this.#rcond = values[0] > 0 ? values[0] / values[run.n - 1] : 0;
    }
    if (iteration === 0) return;
    const first = iteration === 1;
    const step = first ? undefined : (accepted ? run.point : run.trial).x.map((value, i) => value - previous[i]);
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
      time: () => (first ? 0 : (performance.now() - this.#clock) / 1000),
      x: () => x,
      s: () => (step ? Array.from(step) : x.map(() => null)),
      H: () => toRows(this.#hessian),
      converge_criteria: () => criteriaAt(run, controls, step),
    };
    for (const column of this.#columns) (this.trace[column] as unknown[]).push(cells[column]());
    this.#clock = performance.now();
  }
}

function print({ iteration, f, gradientNorm, rho, weight, strategy }: IterationRecord, sigma: number): void {
  if (iteration === 0) return;
  const mode = modeOf(strategy);
  const scale = mode === "tr" ? `radius = ${weight.toExponential(2)}` : `sigma = ${sigma.toExponential(2)}`;
  const measures = `f = ${f.toExponential(6)}  |g| = ${gradientNorm.toExponential(2)}  rho = ${orNA(rho)?.toPrecision(3) ?? "NA"}`;
  console.log(`iter ${String(iteration).padStart(4)}  ${measures}  ${scale}  ${mode}`);
}
