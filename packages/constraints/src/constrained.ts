// The parts of the constrained method, for core's one loop.
import { type BoxOptions, box, type Equality, polyhedron, validateBounds } from "@arcopt/bounds";
import {
  automaticSubsolver,
  type ConvergenceTest,
  type Curvature,
  checkOptions,
  type Domain,
  type DomainState,
  exactHessian,
  exactProducts,
  gradientBelow,
  is,
  maxNorm,
  notFinite,
  type Part,
  type Run,
  type StoppingRule,
  type Strategy,
  type Subsolver,
  type Task,
} from "@arcopt/core";
import { readConstraints, readLinear } from "./option/read.js";
import type { Constraints } from "./option/types.js";
import { reportOn } from "./report.js";
import { ConstraintRows } from "./rows/rows.js";
import { Course } from "./step/course.js";
import { Stepping } from "./step/stepping.js";
import type { Criteria } from "./verdict/minimum.js";
import { ConstrainedTest } from "./verdict/test.js";

export interface ConstrainedOptions extends BoxOptions {
  constraints: Constraints;
  /** Linear equalities `A x = b`. The start is moved onto them. */
  equality?: Equality;
  /** Where the objective's matrix comes from. By default that is its Hessian or products, or else secant updates. */
  curvature?: Curvature;
  /** What solves for the step along the active constraints. Default `automaticSubsolver()`. */
  subsolver?: Subsolver;
  /** A further stopping rule. It can say `converged` only at a feasible point. */
  stop?: StoppingRule;
  /** The largest absolute component of the Lagrangian's gradient. Without it the test follows the problem's scale. */
  gradientTolerance?: number;
  /** The objective, if it is a formula that is to compile the constraints given as text. */
  formula?: unknown;
}

/** Options for `minimize` of `@arcopt/core`. */
export interface ConstrainedParts {
  strategy: Strategy;
  domain: Domain;
  convergence: ConvergenceTest;
}

/** What the three parts share. Most of it can be built only once the constraints have been evaluated at the start. */
class Shared {
  readonly rows: ConstraintRows;
  started?: { course: Course; stepping: Stepping; test: ConstrainedTest };

  constructor(
    private readonly run: Run,
    private readonly options: ConstrainedOptions,
  ) {
    const { constraints, equality, formula } = options;
    const entries = readConstraints(constraints, run.n, formula);
    if (equality) entries.push(readLinear("equality", { A: equality.A, equals: equality.b }, run.n));
    this.rows = new ConstraintRows(run, entries);
  }

  *begin(): Task<NonNullable<Shared["started"]>> {
    if (this.started) return this.started;
    const { run, rows, options } = this;
    const { offers } = run.evaluator;
    const { f } = run.point;
    const [x, gradient] = [run.point.x.slice(), run.point.gradient.slice()];
    const values = yield* rows.begin(x);
    const lost = values.findIndex((value) => !Number.isFinite(value));
    if (lost >= 0) throw notFinite(rows.nameOf(lost), "at the start");
    const jacobian = yield* rows.jacobian(x, values);
    rows.checkFinite(jacobian, "at the start");
    const curvature =
      options.curvature ?? (offers.hessian ? exactHessian() : offers.hessianProduct ? exactProducts() : undefined);
    const subsolver = run.use(options.subsolver ?? automaticSubsolver());
    const site = { x, f, gradient, values, jacobian };
    const course = new Course(run, rows, site, subsolver, curvature && run.use(curvature));
    const stepping = new Stepping(course);
    const { stop, gradientTolerance } = options;
    const small =
      gradientTolerance === undefined || (stop && !gradientTolerance) ? undefined : gradientBelow(gradientTolerance);
    const criteria: Criteria = {
      stop: (progress) => stop?.(progress) ?? small?.(progress),
      scaleFree: gradientTolerance === undefined,
    };
    this.started = { course, stepping, test: new ConstrainedTest(course, stepping, criteria) };
    return this.started;
  }
}

/** The box keeps the callbacks inside the bounds. The strategy takes its own steps, so the rest is only passed on. */
function domainOf(run: Run, { lower, upper, equality }: ConstrainedOptions, shared: Part<Shared>): DomainState {
  const edges = (equality ? polyhedron({ lower, upper, equality }) : box({ lower, upper })).start(run);
  return {
    box: edges.box ?? validateBounds(run.n),
    enter: (x) => edges.enter?.(x),
    move: edges.move.bind(edges),
    faces: edges.faces.bind(edges),
    restrict: edges.restrict.bind(edges),
    stationarity: ({ gradient }) => maxNorm(gradient),
    report(point, sign) {
      const course = run.use(shared).started?.course;
      const { startMoved, activeBounds, multipliers } = edges.report?.(point, sign) ?? {};
      const unknown = { multipliers: Object.assign([], multipliers), violation: Number.NaN, activeConstraints: [] };
      return {
        startMoved,
        activeBounds,
        ...(course ? reportOn(course, point, sign, equality?.b.length ?? 0) : unknown),
      };
    },
  };
}

const rules = {
  constraints: null,
  lower: null,
  upper: null,
  equality: null,
  curvature: /* @__PURE__ */ is.part(),
  subsolver: /* @__PURE__ */ is.part(),
  stop: is.callback,
  gradientTolerance: is.nonNegative,
  formula: null,
};

/**
 * The parts that minimize under inequalities and nonlinear constraints, by sequential quadratic programming with a
 * regularized step. Spread them into the options of core's `minimize`.
 */
export function constrained(options: ConstrainedOptions): ConstrainedParts {
  checkOptions("constrained", options, rules);
  const shared: Part<Shared> = { name: "constraints", start: (run) => new Shared(run, options) };
  return {
    domain: { name: "constraints", start: (run) => domainOf(run, options, shared) },
    strategy: {
      name: "sqp",
      start(run) {
        const state = run.use(shared);
        return {
          *iterate() {
            return yield* (yield* state.begin()).stepping.iterate();
          },
          refresh: () => state.started?.stepping.refresh(),
        };
      },
    },
    convergence: {
      name: "Karush–Kuhn–Tucker",
      start(run) {
        const state = run.use(shared);
        return {
          *begin() {
            yield* state.begin();
          },
          *review(record) {
            return yield* (yield* state.begin()).test.review(record);
          },
        };
      },
    },
  };
}
