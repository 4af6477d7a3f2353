import {
  addScaled,
  type Callback,
  checkOptions,
  type DerivativeCheck,
  drive,
  type LinAlg,
  multiplyDense,
  norm,
  type Objective,
  offersOf,
  readMatrix,
  readNumber,
  readVector,
  scaled,
  type Task,
} from "@arcopt/core";
import { type Derivatives, naturalStep, readDerivatives, toGradient, toProduct } from "./derivatives.js";
import { lengthIn, type Manifold } from "./manifold.js";
import { pointOrRandom, tangentStream, unitTangent } from "./points.js";

export interface ManifoldCheckOptions {
  linalg: LinAlg;
  /** As in `minimizeOn`. */
  derivatives?: Derivatives;
  /** Picks the directions, and the point if none is given. Default 0. */
  seed?: number;
}

const TOLERANCE = 1e-5;
const DIRECTIONS = 3;
const STEPS = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];
/** The rounding in a difference, relative to the terms. */
const ROUNDING = 100 * Number.EPSILON;

function* request(kind: Callback, x: Float64Array, out?: Float64Array, v?: Float64Array): Task<unknown> {
  return yield { kind, x: x.slice(), v: v?.slice(), out };
}

/** The objective's callbacks, with their answers checked and copied. */
function callbacksOf(objective: Objective, n: number) {
  const offers = offersOf(objective);
  if (!offers.gradient) throw new TypeError("checkDerivativesOn needs an objective with a gradient.");
  function vector(kind: Callback, x: Float64Array, v?: Float64Array): Float64Array {
    const out = new Float64Array(n);
    readVector(kind, drive(objective, request(kind, x, out, v)), out);
    return out;
  }
  function dense(x: Float64Array, v: Float64Array): Float64Array {
    const [matrix, out] = [new Float64Array(n * n), new Float64Array(n)];
    readMatrix("hessian", drive(objective, request("hessian", x, matrix)), n, matrix);
    multiplyDense(matrix, v, out);
    return out;
  }
  const products = new Map<Callback, typeof dense>();
  if (offers.hessianProduct) products.set("hessianProduct", (x, v) => vector("hessianProduct", x, v));
  if (offers.hessian) products.set("hessian", dense);
  return {
    offers,
    value: (x: Float64Array): number => readNumber("f", drive(objective, request("f", x))),
    gradient: (x: Float64Array): Float64Array => vector("gradient", x),
    products,
  };
}

/** Compares the objective's derivatives with differences along the manifold, at `x` or else at a random point. */
export function checkDerivativesOn(
  manifold: Manifold,
  objective: Objective,
  x: ArrayLike<number> | undefined,
  options: ManifoldCheckOptions,
): DerivativeCheck {
  const { linalg, seed } = checkOptions("checkDerivativesOn", options, { linalg: null, derivatives: null, seed: null });
  const point = pointOrRandom("x", manifold, x, options);
  const { offers, value, gradient, products } = callbacksOf(objective, manifold.size);
  const derivatives = readDerivatives(offers, options.derivatives);
  const fault = (message: string): DerivativeCheck => ({ ok: false, message });
  const f = value(point);
  if (!Number.isFinite(f)) return fault("f is not finite at x.");
  const given = gradient(point);
  if (!(norm(given) < Infinity)) return fault("gradient is not finite at x.");
  const space = manifold.at(point, linalg);
  const slope = toGradient(space, derivatives, given.slice());
  const random = tangentStream(manifold, seed);
  const directions = Array.from({ length: Math.min(DIRECTIONS, manifold.dimension) }, () =>
    unitTangent(manifold, space, random),
  );

  const retracted = (v: Float64Array, h: number): Float64Array => {
    const out = point.slice();
    space.retract(scaled(h, v, v.slice()), out);
    return out;
  };
  const gradientAt = (y: Float64Array): Float64Array =>
    Number.isFinite(value(y)) ? toGradient(manifold.at(y, linalg), derivatives, gradient(y)) : y.fill(Number.NaN);
  /** Says how much of a vector that should be tangent is not. What is small beside `size` is rounding. */
  function normalPart(name: string, v: Float64Array, size: number): string | undefined {
    const tangent = v.slice();
    space.project(tangent);
    const normal = norm(addScaled(v, -1, tangent, tangent));
    if (derivatives === "euclidean" || !(normal > 1e-8 * (norm(v) + size))) return;
    const amounts = `its norm is ${norm(v).toPrecision(3)}, and that of its normal part ${normal.toPrecision(3)}`;
    return `${name} is not tangent to ${manifold.name}: ${amounts}. Project it, or give Euclidean derivatives.`;
  }

  // At a critical point the gradient is all rounding, so its size nearby sets the scale.
  const near =
    directions[0] && gradientAt(retracted(directions[0], STEPS[0] * naturalStep(space, point, directions[0])));
  const skewed = normalPart("gradient", given, (near && norm(near)) || 0);
  if (skewed) return fault(skewed);
  const steepness =
    Math.max(lengthIn(space, slope), (near && lengthIn(space, near)) || 0) / Math.sqrt(manifold.dimension);

  for (const v of directions) {
    const claimed = space.inner(slope, v);
    const miss = disagreement(naturalStep(space, point, v), (h) => {
      const estimate = (value(retracted(v, h)) - value(retracted(v, -h))) / (2 * h);
      return [Math.abs(estimate - claimed), Math.max(Math.abs(claimed), steepness), Math.abs(f)];
    });
    if (miss) return fault(`gradient gives the slope ${claimed} along a random tangent, but differences of f ${miss}.`);
  }
  const convert = toProduct(space, derivatives, given);
  for (const [name, multiply] of products) {
    for (const v of directions) {
      const claimed = multiply(point, v);
      const tilted = normalPart(name, claimed, norm(given) * norm(v));
      if (tilted) return fault(tilted);
      convert(v, claimed);
      const size = lengthIn(space, claimed);
      const miss = disagreement(naturalStep(space, point, v), (h) => {
        const error = addScaled(gradientAt(retracted(v, h)), -1, gradientAt(retracted(v, -h)), v.slice());
        scaled(1 / (2 * h), error, error);
        space.christoffel?.(v, slope, error);
        space.project(addScaled(error, -1, claimed, error));
        return [lengthIn(space, error), size, Math.max(steepness, norm(given) * norm(v))];
      });
      if (miss)
        return fault(`${name} has the norm ${size} along a random tangent, but differences of the gradient ${miss}.`);
    }
  }
  return { ok: true, message: "The derivatives agree with differences." };
}

/**
 * Words for the least error over several steps, unless one of them agrees. `compare` gives the error, the size of the
 * derivative, and the size of the terms that were subtracted.
 */
function disagreement(unit: number, compare: (h: number) => [number, number, number]): string | undefined {
  let least = Infinity;
  for (const step of STEPS) {
    const [error, size, terms] = compare(step * unit);
    const rounding = (ROUNDING * terms) / (step * unit);
    // A step that is mostly rounding cannot excuse an error that a longer one showed.
    if (rounding > least / 10) break;
    if (error <= TOLERANCE * size + rounding) return;
    if (error < least) least = error;
  }
  return least < Infinity ? `differ from it by ${least.toPrecision(3)}` : "cannot be compared: a value is not finite";
}
