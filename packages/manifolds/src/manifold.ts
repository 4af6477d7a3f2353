import { checkValue, is, type LinAlg, type Rule } from "@arcopt/core";

/** Gives independent standard normal numbers. */
export type Random = () => number;

/** A Riemannian manifold whose points and tangent vectors are flat arrays of one length. Matrices are flat by rows. */
export interface Manifold {
  /** For messages, such as `sphere(3)`. */
  readonly name: string;
  /** The length of a point. */
  readonly size: number;
  /** The dimension of a tangent space. */
  readonly dimension: number;
  /** Writes a point made from the given numbers alone. */
  randomPoint(random: Random, out: Float64Array): void;
  /** Says how far `x` is off the manifold, relative to its size, and if that is little moves it back, in place. */
  restore(x: Float64Array, linalg: LinAlg): number;
  /** Writes the typical size of each entry near `x`, against which a step counts as small. By default, that at the start. */
  typical?(x: Float64Array, out: Float64Array): void;
  /** The geometry at `x`, which stays unchanged while the result is in use. */
  at(x: Float64Array, linalg: LinAlg): TangentSpace;
}

/** The geometry at one point. */
export interface TangentSpace {
  inner(u: Float64Array, v: Float64Array): number;
  /** Projects `v` onto the tangent space, in place. */
  project(v: Float64Array): void;
  /** Writes the point that the tangent vector `v` leads to, or NaN if floating point cannot hold it. */
  retract(v: Float64Array, out: Float64Array): void;
  /** Turns the Euclidean gradient into the Riemannian one, in place. */
  convertGradient(gradient: Float64Array): void;
  /** From the Euclidean gradient, makes the function that turns the Euclidean `product = Hv` into the Riemannian one. */
  convertHessian(gradient: Float64Array): (v: Float64Array, product: Float64Array) => void;
  /**
   * Turns a projected vector of independent random entries into one that favours no direction, in place. This and
   * `christoffel` are needed only where `inner` is not the dot product.
   */
  randomize?(v: Float64Array): void;
  /** Adds the Christoffel term `Γ(u, v)` to `out`. */
  christoffel?(u: Float64Array, v: Float64Array, out: Float64Array): void;
  /**
   * For a metric that puts the manifold's edge infinitely far away, and so hides a slope next to it: directions `d`
   * such that `x + t·d` is on the manifold for every `t > 0`. Before a run ends, the solver looks for a lower point
   * along each. `gradient` is the Euclidean one, if the objective gives it.
   */
  rays?(gradient?: Float64Array): Float64Array[];
}

const extent: Rule = { ...is.positiveCount, test: (value: number) => Number.isInteger(value) && value >= 1 };

/** Checks the sizes that a manifold is made with, and gives its name. */
export function nameOf(kind: string, sizes: Record<string, number>): string {
  for (const [name, value] of Object.entries(sizes)) checkValue(`${kind}: ${name}`, value, extent);
  return `${kind}(${Object.values(sizes).join(", ")})`;
}

export function checkManifold(manifold: Manifold, name = "manifold"): void {
  for (const method of ["at", "restore", "randomPoint"]) checkValue(name, manifold, is.part(method));
  checkValue(`${name}.size`, manifold.size, extent);
  checkValue(`${name}.dimension`, manifold.dimension, is.count);
}

export function lengthIn(space: Pick<TangentSpace, "inner">, v: Float64Array): number {
  return Math.sqrt(Math.max(space.inner(v, v), 0));
}

export function fillNormal(random: Random, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = random();
  return out;
}

/** The typical size of entries that lie between −1 and 1. */
export function boundedEntries(_x: Float64Array, out: Float64Array): void {
  out.fill(0.5);
}
