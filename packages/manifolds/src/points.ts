import { checkOptions, checkValue, is, type LinAlg, type Rule, scaled, toVector } from "@arcopt/core";
import { checkManifold, fillNormal, lengthIn, type Manifold, type Random, type TangentSpace } from "./manifold.js";

/** Wide enough for a point that was stored in single precision. */
const ROUNDING = 1e-6;
const SEED: Rule = { type: "number", expected: "a whole number", test: Number.isSafeInteger };

export function seeded(seed = 0): Random {
  checkValue("seed", seed, SEED);
  // A Weyl sequence through the finalizer of MurmurHash3, then the Box–Muller transform.
  let state = (seed ^ Math.imul(seed / 2 ** 32, 0x85ebca6b)) | 0;
  const uniform = (): number => {
    state = (state + 0x9e3779b9) | 0;
    let z = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return (((z ^ (z >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** A random point. The same seed, 0 by default, gives the same point. */
export function randomPoint(manifold: Manifold, options: { seed?: number } = {}): Float64Array {
  checkManifold(manifold);
  const { seed } = checkOptions("randomPoint", options, { seed: null });
  const x = new Float64Array(manifold.size);
  manifold.randomPoint(seeded(seed), x);
  return x;
}

/** A copy of the caller's point, cleared of rounding errors. */
function readPoint(name: string, manifold: Manifold, value: unknown, linalg: LinAlg): Float64Array {
  checkManifold(manifold);
  checkValue("linalg", linalg, is.part("eig"));
  const x = toVector(name, value, manifold.size);
  const distance = manifold.restore(x, linalg);
  if (distance <= ROUNDING) return x;
  const amount = distance < Infinity ? `: it is off by ${distance.toPrecision(2)}` : "";
  throw new RangeError(`${name} is not a point of ${manifold.name}${amount}.`);
}

export function unitTangent(manifold: Manifold, space: TangentSpace, random: Random): Float64Array {
  const v = new Float64Array(manifold.size);
  if (manifold.dimension === 0) return v;
  space.project(fillNormal(random, v));
  space.randomize?.(v);
  return scaled(1 / lengthIn(space, v), v, v);
}

/** A random tangent vector of length 1 at `x`. The same seed, 0 by default, gives the same vector. */
export function randomTangent(
  manifold: Manifold,
  x: ArrayLike<number>,
  options: { linalg: LinAlg; seed?: number },
): Float64Array {
  const { linalg, seed } = checkOptions("randomTangent", options, { linalg: null, seed: null });
  const point = readPoint("x", manifold, x, linalg);
  return unitTangent(manifold, manifold.at(point, linalg), tangentStream(manifold, seed));
}

/** Skips the numbers that made the random point of this seed, since those are normal to the manifold there. */
export function tangentStream(manifold: Manifold, seed?: number): Random {
  const random = seeded(seed);
  manifold.randomPoint(random, new Float64Array(manifold.size));
  return random;
}

/** The caller's point, or a random one if there is none. */
export function pointOrRandom(
  name: string,
  manifold: Manifold,
  x: unknown,
  { linalg, seed }: { linalg: LinAlg; seed?: number },
): Float64Array {
  if (seed !== undefined) checkValue("seed", seed, SEED);
  return readPoint(name, manifold, x === undefined ? randomPoint(manifold, { seed }) : x, linalg);
}
