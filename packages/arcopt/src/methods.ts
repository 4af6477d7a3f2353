// The one table that picks a method.

import { keptIfQuadratic } from "@arcopt/bounds";
import { constrained } from "@arcopt/constraints";
import {
  DENSE_LIMIT,
  exactHessian,
  exactProducts,
  finiteDifferenceProducts,
  type Offers,
  type Options,
} from "@arcopt/core";
import { adaptiveSecant, lbfgs, secantControl, valueSearch } from "@arcopt/qn";
import { exactSparseHessian } from "@arcopt/sparse";
import { type ConstraintOptions, hasConstraints } from "./constraints.js";
import { newtonThenLimitedMemory } from "./large.js";
import { verifierOnGradients } from "./verifier.js";

/** Up to this size a dense Hessian is as quick as a sparse one. */
const SMALL = 100;
/** Up to this size a dense quasi-Newton matrix saves more evaluations than it costs time. */
const MEDIUM = 200;

type Parts = Omit<Options, "linalg">;

/** What the choice depends on: the objective's callbacks, its size, and the options that the caller gave. */
export interface Problem extends Offers {
  readonly n: number;
  readonly given: Parts;
  readonly limits: ConstraintOptions;
  /** It may be a formula, which compiles the constraints that are given as text. */
  readonly objective?: unknown;
}

interface Method {
  readonly name: string;
  readonly suits: (problem: Problem) => unknown;
  /** The options to put in place of the caller's. */
  readonly parts: (problem: Problem) => Parts;
}

const isSparse = ({ sparseHessian, hessian, n }: Problem): unknown => sparseHessian && !(hessian && n <= SMALL);

/** The constrained method has its own way to take, judge and verify a step. */
const NOT_WITH_CONSTRAINTS = ["strategy", "control", "domain", "convergence", "verifier", "detectors"] as const;

function constrainedParts({ given, limits, objective, hessian, sparseHessian }: Problem): Parts {
  const refused = NOT_WITH_CONSTRAINTS.find((name) => given[name] !== undefined);
  if (refused) throw new TypeError(`The option ${refused} cannot be used together with constraints.`);
  const { curvature = sparseHessian && !hessian ? exactSparseHessian() : undefined } = given;
  const { subsolver, stop, gradientTolerance } = given;
  const { constraints = [], ...edges } = limits;
  const parts = constrained({
    constraints,
    ...edges,
    curvature,
    subsolver,
    stop,
    gradientTolerance,
    formula: objective,
  });
  return { ...parts, curvature: undefined, subsolver: undefined };
}

/** The first row that suits the problem is taken. Bounds and linear equalities go with any row, as its domain. */
const METHODS: readonly Method[] = [
  {
    name: "sequential quadratic programming",
    suits: ({ limits }) => hasConstraints(limits),
    parts: constrainedParts,
  },
  {
    name: "custom",
    suits: ({ given }) => given.strategy || given.curvature,
    parts: (problem) =>
      isSparse(problem) && !problem.given.verifier ? { verifier: { curvature: exactSparseHessian() } } : {},
  },
  {
    name: "sparse Hessian",
    suits: isSparse,
    parts({ given }) {
      const curvature = keptIfQuadratic(exactSparseHessian());
      return { curvature, verifier: given.verifier ?? { curvature } };
    },
  },
  {
    name: "dense Hessian",
    suits: ({ hessian, hessianProduct, n }) => hessian && (n <= DENSE_LIMIT || !hessianProduct),
    parts: () => ({ curvature: keptIfQuadratic(exactHessian()) }),
  },
  {
    name: "Hessian products",
    suits: ({ hessianProduct }) => hessianProduct,
    parts: () => ({ curvature: exactProducts() }),
  },
  {
    // A caller's control or subsolver needs a regularized step, and detectors may switch the control.
    name: "quasi-Newton",
    suits: ({ gradient, n, given }) =>
      !gradient && n <= MEDIUM && !(given.control || given.subsolver || given.detectors),
    parts: () => ({ strategy: valueSearch() }),
  },
  {
    name: "quasi-Newton",
    suits: ({ n }) => n <= MEDIUM,
    parts: ({ given, gradient, n }) => ({
      curvature: adaptiveSecant(),
      control: given.control ?? secantControl(),
      verifier: given.verifier ?? (gradient ? verifierOnGradients(n) : undefined),
    }),
  },
  {
    name: "preconditioned differences",
    suits: ({ precondition }) => precondition,
    parts: () => ({ curvature: finiteDifferenceProducts() }),
  },
  {
    // Differences of differences are too coarse to steer by, and a caller's subsolver expects one kind of model.
    name: "L-BFGS",
    suits: ({ gradient, given }) => !gradient || given.subsolver,
    parts: ({ given }) => ({ curvature: lbfgs(), control: given.control ?? secantControl() }),
  },
];

/** The method for many variables and only a gradient, which is all that the table leaves. */
const OTHERWISE: Omit<Method, "suits"> = {
  name: "differences or L-BFGS",
  parts: ({ given, n }) => newtonThenLimitedMemory(given, n),
};

/** The caller's options, completed by the parts of the method that suits the problem. */
export function withMethod(problem: Problem): Parts {
  const { name, parts } = METHODS.find(({ suits }) => suits(problem)) ?? OTHERWISE;
  return { ...problem.given, ...parts(problem), methodName: name };
}
