import { dot } from "@arcopt/core";
import { bfgsUpdate, type Secant, type Update } from "@arcopt/qn";

/** The BFGS update, skipped unless `sᵀy` exceeds what `least` gives. R's bounds shrink with the step. */
export function cautiousBfgs(least: (secant: Secant) => number): Update {
  const update = bfgsUpdate();
  return {
    name: update.name,
    apply: (matrix, secant) => (dot(secant.s, secant.y) > least(secant) ? update.apply(matrix, secant) : "skipped"),
  };
}
