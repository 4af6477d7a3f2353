// A level set with the dot product as its metric (Boumal, 2023, section 7.7).
import { addScaled, dot, scaled } from "@arcopt/core";
import type { Manifold } from "@arcopt/manifolds";

/** The points with `Σ (xᵢ / axesᵢ)² = 1`. */
export function ellipsoid(axes: readonly number[]): Manifold {
  const normalAt = (x: Float64Array): Float64Array => x.map((value, i) => value / axes[i] ** 2);

  /** Scales `x` onto the surface, and says how far off it was. */
  function restore(x: Float64Array): number {
    const radius = Math.sqrt(dot(x, normalAt(x)));
    scaled(1 / radius, x, x);
    return Math.abs(radius - 1);
  }

  return {
    name: `ellipsoid(${axes.join(", ")})`,
    size: axes.length,
    dimension: axes.length - 1,
    restore,
    randomPoint(random, out) {
      out.set(axes.map((axis) => axis * random()));
      restore(out);
    },
    at(x) {
      const normal = normalAt(x);
      const alongNormal = (v: Float64Array): number => dot(normal, v) / dot(normal, normal);
      const project = (v: Float64Array): void => void addScaled(v, -alongNormal(v), normal, v);
      return {
        inner: dot,
        project,
        retract: (v, out) => void restore(addScaled(x, 1, v, out)),
        convertGradient: project,
        convertHessian(gradient) {
          // The Riemannian Hessian is the Lagrangian's, projected.
          const multiplier = alongNormal(gradient);
          return (v, product) => project(addScaled(product, -multiplier, normalAt(v), product));
        },
      };
    },
  };
}
