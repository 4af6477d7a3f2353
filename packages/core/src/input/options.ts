import type { LinAlg } from "../algebra/linalg.js";
import type { Iteration } from "../result/result.js";
import type {
  Control,
  ConvergenceTest,
  Curvature,
  Detector,
  Domain,
  Observer,
  Strategy,
  Subsolver,
} from "../run/parts.js";
import type { StoppingRule } from "../verdict/stopping.js";
import { is, type Rule } from "./validate.js";

export interface Options {
  /** The linear-algebra backend. */
  linalg: LinAlg;
  /**
   * The largest absolute component of the projected gradient. Without it the test follows the problem's scale.
   * With 0 and a `stop` rule, that rule takes the test's place.
   */
  gradientTolerance?: number;
  /** Default 10,000. */
  maxIterations?: number;
  /** Calls of `f`; never exceeded. */
  maxEvaluations?: number;
  /** In seconds. */
  timeLimit?: number;
  /** The typical size of the variables: one number, or one each. Steps are measured in these units. */
  scale?: number | ArrayLike<number>;
  /** The size of the error in a value of `f`, in the units of `f`. Left out, it is estimated when it matters. */
  noise?: number;
  signal?: AbortSignal;
  /** Called after each iteration. Returning `"stop"` ends the run. */
  onIteration?: (iteration: Iteration) => unknown;
  /** Whether to keep every iteration in the result's `trace`. */
  trace?: boolean;
  /** By default the objective's own Hessian or products, or else differences of the gradient. */
  curvature?: Curvature;
  /** Default: the curvature's own, or else `automaticSubsolver()`. */
  subsolver?: Subsolver;
  /** Default `adaptiveControl()`. */
  control?: Control;
  /** A whole strategy, in place of `curvature`, `subsolver` and `control`. */
  strategy?: Strategy;
  domain?: Domain;
  detectors?: readonly Detector[];
  observers?: readonly Observer[];
  /** A further stopping rule, tested before the solver's own. */
  stop?: StoppingRule;
  /** What checks a minimum when the strategy's model cannot vouch for the curvature. */
  verifier?: { curvature?: Curvature; subsolver?: Subsolver };
  /** Replaces the solver's own convergence test, and with it `gradientTolerance`, `stop` and `verifier`. */
  convergence?: ConvergenceTest;
  /** What `diagnostics.method` reports, for an entry point that picks the parts itself. */
  methodName?: string;
}

const list: Rule = { type: "object", expected: "an array", test: Array.isArray };

/** The rules of `Options`, for an entry point that adds options of its own. */
export const optionRules: Readonly<Record<keyof Options, Rule | null>> = {
  linalg: {
    type: "object",
    expected: "a backend, such as jsBackend of @arcopt/linalg-js",
    test: ({ eig, chol, solve }: LinAlg) => [eig, chol, solve].every((member) => typeof member === "function"),
  },
  gradientTolerance: is.nonNegative,
  maxIterations: is.count,
  maxEvaluations: is.positiveCount,
  timeLimit: is.nonNegative,
  scale: null,
  noise: {
    type: "number",
    expected: "a finite number of at least 0",
    test: (value: number) => value >= 0 && value < Infinity,
  },
  signal: { type: "object", expected: "an AbortSignal", test: (value: object) => "aborted" in value },
  onIteration: is.callback,
  trace: is.boolean,
  curvature: /* @__PURE__ */ is.part(),
  subsolver: /* @__PURE__ */ is.part(),
  control: /* @__PURE__ */ is.part(),
  strategy: /* @__PURE__ */ is.part(),
  domain: /* @__PURE__ */ is.part(),
  detectors: list,
  observers: list,
  stop: is.callback,
  verifier: { type: "object", expected: "an object" },
  convergence: /* @__PURE__ */ is.part(),
  methodName: { type: "string", expected: "a name" },
};
