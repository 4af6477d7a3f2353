// Picks the parts that the caller left open.
import { type Options as CoreOptions, checkOptions, type LinAlg, type Offers, optionRules } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmAvailable, wasmBackend } from "@arcopt/linalg-wasm";
import { type ConstraintOptions, chooseDomain } from "./constraints.js";
import { withQuasiNewtonParts } from "./quasi-newton.js";
import { withSparseParts } from "./sparsity.js";
import { withSubsolvers } from "./subsolvers.js";

export interface Options extends Omit<CoreOptions, "linalg">, ConstraintOptions {
  /** Default: `wasmBackend`, or `jsBackend` where WebAssembly cannot load. */
  linalg?: LinAlg;
}

const rules = { ...optionRules, lower: null, upper: null, equality: null };

export function defaultBackend(): LinAlg {
  return wasmAvailable() ? wasmBackend : jsBackend;
}

export function choose(offers: Offers, x0: ArrayLike<number>, options: Options): CoreOptions {
  checkOptions("the solver", options, rules);
  const { lower, upper, equality, ...rest } = options;
  const domain = chooseDomain({ lower, upper, equality }, options.domain);
  const n = x0?.length;
  return {
    ...withSubsolvers(withQuasiNewtonParts(offers, n, withSparseParts(offers, n, rest))),
    domain,
    linalg: options.linalg ?? defaultBackend(),
  };
}
