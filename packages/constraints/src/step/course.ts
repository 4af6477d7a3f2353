import { type Box, type CurvatureState, maxNorm, type Run, type SubsolverState, scaled, type Task } from "@arcopt/core";
import { ModelHessian } from "../curvature/hessian.js";
import { LagrangianCurvature, type Weights } from "../curvature/lagrangian.js";
import { CurvatureMeter } from "../curvature/measure.js";
import type { ConstraintRows } from "../rows/rows.js";
import type { Rows } from "../subproblem/matrix.js";
import { equalitiesOf, excess, type Held, isEquality } from "../subproblem/program.js";
import { StepSolver } from "../subproblem/solver.js";
import { copyOf, mapped, vector } from "../subproblem/vectors.js";
import { LEEWAY, Linearization } from "./linearization.js";
import type { Sample, Site } from "./site.js";

/** A run whose `x` has grown by this factor may be running away. */
export const FAR = 1e4;

/** Where a constrained run stands, and what it knows there. The strategy and the convergence test share it. */
export class Course {
  readonly model: Linearization;
  readonly solver: StepSolver;
  readonly second: ModelHessian;
  /** The limits that the last step held. */
  held: readonly Held[] = [];
  /** Of the bounds and then the rows, in the caller's units: the gradient is about the normals' sum with these weights. */
  multipliers: Float64Array;
  /** Whether the run seeks only feasibility for now. */
  restoring = false;
  /** The best site so far with its multipliers, by the rule by which core keeps its best point. */
  best?: { site: Site; violation: number; multipliers: Float64Array };
  #next?: { site: Site; held: readonly Held[]; remote: boolean };

  constructor(
    readonly run: Run,
    readonly rows: ConstraintRows,
    readonly start: Site,
    subsolver: SubsolverState,
    private readonly objective?: CurvatureState,
  ) {
    const model = new Linearization(run, rows, run.domain.box as Box, start);
    const curvature = new LagrangianCurvature(run, rows, objective);
    this.model = model;
    this.solver = new StepSolver(run.n, subsolver);
    this.second = new ModelHessian(model, curvature, new CurvatureMeter(run, rows, model, curvature));
    this.multipliers = vector(run.n + rows.count);
    run.point.violation = this.#rank(start.values);
    this.settle(start);
  }

  get site(): Site {
    return this.model.site;
  }

  /** The factor by which `x` has outgrown its start. */
  get growth(): number {
    return maxNorm(this.site.x) / Math.max(1, maxNorm(this.start.x), maxNorm(this.run.scale ?? this.start.x));
  }

  /** The weights of the function whose curvature matters now: the Lagrangian, or half the squared breach. */
  get weights(): Weights {
    const { model, site, run } = this;
    if (!this.restoring) return { objective: 1, rows: mapped(site.values, (_, row) => -this.multipliers[run.n + row]) };
    return { objective: 0, rows: mapped(model.excesses(site.values), (over, i) => over / model.rowUnits[i]) };
  }

  /** The Hessian with those weights, in the model's units. */
  hessian(): Task<Rows> {
    return this.second.matrix(this.weights);
  }

  /** Makes the Hessian true on the face of these limits. It says whether that took a measurement. */
  *measureCurvature(held: readonly Held[]): Task<boolean> {
    const { second, solver, weights } = this;
    if (second.isTrueOn(held, weights)) return false;
    solver.face.select(this.model, held);
    return yield* second.measureOn(solver.face, weights);
  }

  /** The largest breach of a row, in the caller's units. */
  violationOf(values: Float64Array): number {
    const { lower, upper } = this.rows;
    return maxNorm(mapped(values, (value, i) => excess(value, lower[i], upper[i])));
  }

  /** The violation by which points are ranked. Among those that are as good as feasible, only `f` counts. */
  #rank(values: Float64Array): number {
    return this.model.isFeasible(values, LEEWAY) ? 0 : this.violationOf(values);
  }

  /** Evaluates the objective at a point, unless a constraint is not finite there, and leaves that in `run.trial`. */
  *sample(x: Float64Array, values: Float64Array): Task<Sample> {
    const { run } = this;
    run.trial.x.set(x);
    run.trial.f = Number.NaN;
    return { x, values, f: maxNorm(values) < Infinity ? yield* run.evaluateTrial() : Number.NaN };
  }

  /**
   * Evaluates the derivatives at a sample, so that `run.accept` and `arrive` may follow. False if one is not finite.
   * `remote` says that the sample is still far from feasible.
   */
  *prepare({ x, f, values }: Sample, held: readonly Held[], remote = false): Task<boolean> {
    const { run, objective } = this;
    run.trial.x.set(x);
    run.trial.f = f;
    if (!(yield* this.rows.objective.at(x, f, run.trial.gradient))) return false;
    const jacobian = yield* this.rows.jacobian(x, values);
    if (!jacobian.every((row) => maxNorm(row) < Infinity)) return false;
    if (objective?.learn) yield* objective.learn(run.point, run.trial, { accepted: true, rho: 1 });
    run.trial.violation = this.#rank(values);
    this.#next = { site: { x, f, values, gradient: copyOf(run.trial.gradient), jacobian }, held, remote };
    return true;
  }

  /** Moves to the site that was prepared, once the run has accepted it. */
  arrive(): void {
    if (!this.#next) return;
    const { site, held, remote } = this.#next;
    this.second.follow(site, this.weights);
    this.#next = undefined;
    this.held = held;
    this.settle(site, remote);
  }

  /** Starts or stops seeking only feasibility. */
  restore(restoring: boolean): void {
    this.restoring = restoring;
    this.second.forget();
    this.held = [];
    this.settle(this.site);
  }

  /** Builds the model at a site, and estimates the multipliers by least squares. */
  settle(site: Site, remote = false): void {
    const { model } = this;
    const { face } = this.solver;
    model.update(site, this.restoring);
    this.second.outdate();
    face.reset();
    face.select(model, [...this.held, ...equalitiesOf(model)]);
    const estimates = face.multipliers(model.gradient);
    face.held.forEach(({ index, side }, i) => {
      if (side * estimates[i] < 0 && !isEquality(model, index)) estimates[i] = 0;
    });
    // Far from feasible, large estimates say nothing of the solution, and would give the model curvature that f lacks.
    const cut = maxNorm(model.gradient) / maxNorm(estimates);
    this.adopt(face.held, remote && cut < 1 ? scaled(cut, estimates, estimates) : estimates);
  }

  /** Takes these multipliers of the model's limits as the site's. */
  adopt(held: readonly Held[], found: Float64Array): void {
    const { run, model, site, best } = this;
    const multipliers = vector(model.normals.length);
    const left = copyOf(model.gradient);
    held.forEach(({ index }, i) => {
      model.normals[index].addTo(left, -found[i]);
      multipliers[index] = found[i] / (index < run.n ? model.units[index] : model.rowUnits[index - run.n]);
    });
    run.gradientNorm = maxNorm(mapped(left, (slope, j) => slope / model.units[j]));
    this.multipliers = multipliers;
    const violation = run.point.violation ?? 0;
    if (!best || violation < best.violation || (violation === best.violation && site.f <= best.site.f)) {
      this.best = { site, violation, multipliers };
    }
  }
}
