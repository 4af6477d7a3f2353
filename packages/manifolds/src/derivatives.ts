import { checkValue, dot, is, type Offers } from "@arcopt/core";
import { lengthIn, type TangentSpace } from "./manifold.js";

/** Whether the objective's derivatives are those of the surrounding space, or of the manifold. */
export type Derivatives = "euclidean" | "riemannian";

export function readDerivatives(offers: Offers, derivatives: Derivatives = "euclidean"): Derivatives {
  checkValue("derivatives", derivatives, is.oneOf("euclidean", "riemannian"));
  if (derivatives === "euclidean" || offers.gradient) return derivatives;
  throw new TypeError('derivatives: "riemannian" needs an objective with a gradient.');
}

/** Turns the objective's gradient into a tangent Riemannian one, in place. */
export function toGradient(space: TangentSpace, derivatives: Derivatives, gradient: Float64Array): Float64Array {
  if (derivatives === "euclidean") space.convertGradient(gradient);
  // Near a solution the first projection cancels almost everything, and what it leaves is not tangent.
  space.project(gradient);
  return gradient;
}

/** Makes the function that turns the objective's Hessian product into the Riemannian one, in place. */
export function toProduct(space: TangentSpace, derivatives: Derivatives, gradient: Float64Array) {
  if (derivatives === "euclidean") return space.convertHessian(gradient);
  return (_v: Float64Array, product: Float64Array): void => space.project(product);
}

/** The multiple of `v` that has length 1, or that changes `x` by its own size if that is more. */
export function naturalStep(space: TangentSpace, x: Float64Array, v: Float64Array): number {
  let overlap = 0;
  for (let i = 0; i < x.length; i++) overlap += Math.abs(x[i] * v[i]);
  return Math.max(1 / lengthIn(space, v), overlap / dot(v, v));
}
