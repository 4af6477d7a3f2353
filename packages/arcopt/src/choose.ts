// Checks the caller's options, and fills in the domain, the backend and the method.
import { projectToBox } from "@arcopt/bounds";
import {
  type Options as CoreOptions,
  checkOptions,
  differentiationOf,
  type LinAlg,
  type Offers,
  optionRules,
  toVector,
} from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmOr } from "@arcopt/linalg-wasm";
import { type ConstraintOptions, chooseDomain, hasConstraints } from "./constraints.js";
import { withMethod } from "./methods.js";

export interface Options extends Omit<CoreOptions, "linalg" | "methodName">, ConstraintOptions {
  /** Default: `wasmBackend`, or `jsBackend` where WebAssembly cannot load. */
  linalg?: LinAlg;
}

const rules = /* @__PURE__ */ (({ methodName, ...rest }) => ({
  ...rest,
  lower: null,
  upper: null,
  equality: null,
  constraints: null,
}))(optionRules);

export function defaultBackend(): LinAlg {
  return wasmOr(jsBackend);
}

/** What `differentiate` returns has every kind of second derivative, and knows which is the cheapest. */
function cheapestOffers(offers: Offers, objective: unknown, x0: ArrayLike<number>, { lower, upper }: Options): Offers {
  const cheapest = differentiationOf(objective)?.cheapestCurvature(projectToBox(toVector("x0", x0), lower, upper));
  return cheapest
    ? { ...offers, hessian: false, sparseHessian: false, hessianProduct: false, [cheapest]: true }
    : offers;
}

export function choose(offers: Offers, x0: ArrayLike<number>, options: Options, objective?: unknown): CoreOptions {
  checkOptions("the solver", options, rules);
  const { lower, upper, equality, constraints, ...given } = options;
  const limits = { lower, upper, equality, constraints };
  // The constrained method is dense, so it takes the dense Hessian even where another form is cheaper.
  const usable = hasConstraints(limits) ? offers : cheapestOffers(offers, objective, x0, options);
  return {
    ...withMethod({ ...usable, n: x0?.length, given, limits, objective }),
    ...(hasConstraints(limits) ? {} : { domain: chooseDomain(limits, options.domain) }),
    linalg: options.linalg ?? defaultBackend(),
  };
}
