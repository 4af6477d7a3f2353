import {
  checkOptions,
  drive,
  type IterationRecord,
  type MatrixLike,
  type Objective,
  type Result,
  type Run,
  type Verdict,
} from "@arcopt/core";
import { minimize } from "arcopt";
import { type ArcoptControl, type Controls, readArcoptControl } from "./arcopt-control.js";
import { chooseParts, type Parts } from "./arcopt-parts.js";
import { thriftyHessian } from "./arcopt-polish.js";
import { verdictAt } from "./arcopt-stop.js";
import { type ArcoptTrace, modeOf, Tracer } from "./arcopt-trace.js";
import { bind, type Callback, type CommonOptions, commonRules, toRows } from "./values.js";

export interface ArcoptOptions<Args extends unknown[] = []> extends CommonOptions<Args> {
  /** One number, or one per parameter. Default −Infinity. */
  lower?: number | ArrayLike<number>;
  /** Default Infinity. */
  upper?: number | ArrayLike<number>;
  control?: ArcoptControl;
}

export interface ArcoptDiagnostics {
  solver_mode_final: "cubic" | "tr" | "qn_polish";
  ridge_switches: number;
  /** `null` unless the run switched to a trust region. */
  radius_final: number | null;
  qn_polish_switches: number;
  qn_polish_reverts: number;
  /** The calls of `hess` up to the first polish; `null` if there was none. */
  hess_evals_at_polish_switch: number | null;
  /** These four come with `use_qn`. */
  qn_updates?: number;
  qn_skips?: number;
  qn_restarts?: number;
  qn_fd_refreshes?: number;
}

export interface ArcoptResult {
  par: number[];
  value: number;
  gradient: number[];
  /** The approximation, with `use_qn` or if the run ends in polish. NaN if a callback failed before there was one. */
  hessian: number[][];
  sigma: number;
  converged: boolean;
  iterations: number;
  evaluations: { fn: number; gr: number; hess: number };
  /** The test that fired, `stagnation`, or `max_iter` (`maxit` with `use_qn`). For other trouble, a sentence. */
  message: string;
  diagnostics: ArcoptDiagnostics;
  /** `null` at level 0. */
  trace: ArcoptTrace | null;
}

const STAGNATION: Verdict = { status: "stalled", reason: "stagnation", message: "stagnation" };

/** Follows a run, for R's tests and for what R's result holds beyond ours. */
class Follower {
  readonly tracer: Tracer;
  matrix?: Float64Array;
  sigma: number;
  verdict?: Verdict;
  /** Whether the current point was reached outside the polish, which evaluates no Hessians. */
  hasHessian = true;
  #radius: number | null = null;
  #hessiansAtPolish: number | null = null;

  constructor(
    private readonly objective: Objective,
    private readonly controls: Controls,
    private readonly parts: Parts,
  ) {
    this.tracer = new Tracer(controls);
    this.sigma = controls.sigma0;
  }

  observe(record: IterationRecord, run: Run): void {
    const { controls, parts } = this;
    const exhausted =
      record.kind === "cubic" && !record.accepted && !record.switched && this.sigma >= controls.sigma_max;
    this.sigma = run.use(parts.cubic).weight;
    // R has the matrix of every accepted point, the last one too. The next iteration reuses it.
    const { local } = run.use(run.strategy);
    this.matrix = undefined;
    const matrix = (local && drive(this.objective, local.model()).dense) as Float64Array;
    this.matrix = matrix;
    if (record.accepted) this.hasHessian = record.strategy !== "polish";
    if (run.strategy.name === "trust-region") this.#radius = run.use(parts.region).weight;
    if (run.strategy.name === "polish") this.#hessiansAtPolish ??= run.evaluator.counts.hessian;
    this.tracer.note(record, run, matrix, this.sigma);
    this.verdict = verdictAt(run, controls, matrix) ?? (exhausted ? STAGNATION : undefined);
  }

  diagnostics({ diagnostics: { strategy, switches, counters } }: Result): ArcoptDiagnostics {
    const count = (reason: string): number => switches.filter((entry) => entry.reason === reason).length;
    const { updates = 0, skips = 0, restarts = 0, refreshes = 0 } = counters;
    return {
      solver_mode_final: modeOf(strategy),
      ridge_switches: count("flat ridge"),
      radius_final: this.#radius,
      qn_polish_switches: count("healthy basin"),
      qn_polish_reverts: count("polish failed"),
      hess_evals_at_polish_switch: this.#hessiansAtPolish,
      ...(this.controls.use_qn && {
        qn_updates: updates,
        qn_skips: skips,
        qn_restarts: restarts,
        qn_fd_refreshes: refreshes,
      }),
    };
  }
}

/** R's word for the ending, where it has one. */
function messageOf({ status, reason, message, converged }: Result): string {
  const ours = reason !== message;
  return ours && (converged || (status === "stalled" && reason !== "saddle")) ? "stagnation" : message;
}

/** R's `arcopt`: minimizes `fn` by cubic regularization. `hess` may be `null` with the control `use_qn`. */
export function arcopt<Args extends unknown[] = []>(
  x0: ArrayLike<number>,
  fn: Callback<number, Args>,
  gr: Callback<ArrayLike<number>, Args>,
  hess?: Callback<MatrixLike, Args> | null,
  options: ArcoptOptions<Args> = {},
): ArcoptResult {
  checkOptions("arcopt", options, { ...commonRules, lower: null, upper: null, control: null });
  const { args, control, ...shared } = options;
  const controls = readArcoptControl(control);
  const objective: Objective = { f: bind("fn", fn, args), gradient: bind("gr", gr, args) };
  if (hess !== null && hess !== undefined) objective.hessian = bind("hess", hess, args);
  else if (!controls.use_qn) throw new TypeError("arcopt needs hess, or else the control use_qn: true.");

  const parts = chooseParts(controls, Boolean(hess));
  const follower = new Follower(objective, controls, parts);
  const result = minimize(objective, x0, {
    ...shared,
    strategy: parts.strategy,
    detectors: parts.detectors,
    observers: [(record, run) => follower.observe(record, run)],
    stop: () => follower.verdict,
    gradientTolerance: 0,
    maxIterations: controls.maxit,
    // With `use_qn`, `hess` may be a mere starting matrix, such as the identity.
    verifier: { curvature: thriftyHessian(() => !controls.use_qn && follower.hasHessian) },
  });
  if (result.startMoved) console.warn("arcopt: x0 lies outside the bounds, and was moved onto them.");

  const { f, gradient, hessian } = result.evaluations;
  return {
    par: Array.from(result.x),
    value: result.f,
    gradient: Array.from(result.gradient),
    hessian: toRows(follower.matrix ?? new Float64Array(x0.length ** 2).fill(Number.NaN)),
    sigma: follower.sigma,
    converged: result.converged,
    iterations: result.iterations,
    evaluations: { fn: f, gr: gradient, hess: hessian },
    message: messageOf(result),
    diagnostics: follower.diagnostics(result),
    trace: controls.trace > 0 ? follower.tracer.trace : null,
  };
}
