import { checkManifold, type Manifold } from "../manifold.js";

/** A product of manifolds. Its point holds the factors' points one after another. */
export interface ProductManifold extends Manifold {
  /** Views of each factor's part of a point or a vector. Writing into them changes `x`. */
  split(x: Float64Array): Float64Array[];
}

/** The product of the given manifolds. */
export function product(...factors: Manifold[]): ProductManifold {
  if (factors.length === 0) throw new RangeError("product needs one or more manifolds.");
  const offsets = [0];
  for (const [k, factor] of factors.entries()) {
    checkManifold(factor, `product: factor ${k}`);
    offsets.push(offsets[k] + factor.size);
  }
  const part = (v: Float64Array, k: number): Float64Array => v.subarray(offsets[k], offsets[k + 1]);
  function each<T>(items: T[], visit: (item: T, k: number) => void): void {
    items.forEach(visit);
  }
  return {
    name: `product(${factors.map(({ name }) => name).join(", ")})`,
    size: offsets[factors.length],
    dimension: factors.reduce((sum, { dimension }) => sum + dimension, 0),
    split: (x) => factors.map((_, k) => part(x, k)),
    randomPoint: (random, out) => each(factors, (factor, k) => factor.randomPoint(random, part(out, k))),
    restore: (x, linalg) => factors.reduce((most, factor, k) => Math.max(most, factor.restore(part(x, k), linalg)), 0),
    typical: (x, out) => each(factors, (factor, k) => factor.typical?.(part(x, k), part(out, k))),
    at(x, linalg) {
      const spaces = factors.map((factor, k) => factor.at(part(x, k), linalg));
      return {
        inner: (u, v) => spaces.reduce((sum, space, k) => sum + space.inner(part(u, k), part(v, k)), 0),
        project: (v) => each(spaces, (space, k) => space.project(part(v, k))),
        retract: (v, out) => each(spaces, (space, k) => space.retract(part(v, k), part(out, k))),
        convertGradient: (gradient) => each(spaces, (space, k) => space.convertGradient(part(gradient, k))),
        convertHessian(gradient) {
          const converters = spaces.map((space, k) => space.convertHessian(part(gradient, k)));
          return (v, out) => each(converters, (convert, k) => convert(part(v, k), part(out, k)));
        },
        rays: (gradient) =>
          spaces.flatMap((space, k) =>
            (space.rays?.(gradient && part(gradient, k)) ?? []).map((ray) => {
              const whole = new Float64Array(x.length);
              whole.set(ray, offsets[k]);
              return whole;
            }),
          ),
        randomize: (v) => each(spaces, (space, k) => space.randomize?.(part(v, k))),
        christoffel: (u, v, out) =>
          each(spaces, (space, k) => space.christoffel?.(part(u, k), part(v, k), part(out, k))),
      };
    },
  };
}
