// The cubic model as a problem of its own, for a subsolver of the caller's choice.
import { addScaled, norm, toVector } from "@arcopt/core";
import { fillNormal, lengthIn, type Manifold, type TangentSpace } from "./manifold.js";

/** The model `⟨g, s⟩ + ½⟨Hs, s⟩ + σ‖s‖³/3` on a tangent space. Its derivatives are Riemannian. */
export interface TangentModel extends Pick<TangentSpace, "inner" | "project"> {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  hessianProduct(v: ArrayLike<number>): Float64Array;
  readonly sigma: number;
  /** The longest step that the control allows. Infinity under the default one. */
  readonly radius: number;
}

/** The model as a function of the step, with Riemannian derivatives. Each member projects its vectors first. */
export interface ModelObjective {
  /** The model's value, which at the zero step is that of the objective at `x`. */
  f(step: ArrayLike<number>): number;
  gradient(step: ArrayLike<number>): Float64Array;
  hessianProduct(step: ArrayLike<number>, v: ArrayLike<number>): Float64Array;
}

/** The model, with all that another solver needs to minimize it. */
export interface TangentProblem extends TangentModel {
  readonly objective: ModelObjective;
  /** The tangent space at `x`, as a flat manifold for `minimizeOn`. */
  readonly tangentSpace: Manifold;
  /** The option `initialTangentVector`, projected onto this tangent space. By default it is zero. */
  readonly start: Float64Array;
  /** Whether the step lowers the model, and the model's gradient there is at most `theta·‖step‖²`. Default 0.5. */
  firstOrderProgress(step: ArrayLike<number>, theta?: number): boolean;
}

function flatManifold(manifold: Manifold, space: TangentSpace): Manifold {
  const { name, size, dimension } = manifold;
  return {
    name: `the tangent space of ${name}`,
    size,
    dimension,
    randomPoint(random, out) {
      // The first numbers are skipped. If they made `x`, they are normal to the manifold there.
      manifold.randomPoint(random, out);
      space.project(fillNormal(random, out));
    },
    restore(v) {
      const given = v.slice();
      space.project(v);
      return norm(addScaled(given, -1, v, given)) / (norm(v) || 1);
    },
    at: (v) => ({
      inner: (a, b) => space.inner(a, b),
      project: (a) => space.project(a),
      randomize: (a) => space.randomize?.(a),
      retract: (move, out) => void addScaled(v, 1, move, out),
      convertGradient: (gradient) => space.convertGradient(gradient),
      convertHessian: () => (_, product) => space.convertGradient(product),
    }),
  };
}

/** `value` is that of the objective at `model.x`. */
export function tangentProblem(
  model: TangentModel,
  value: number,
  manifold: Manifold,
  space: TangentSpace,
  initial?: Float64Array,
): TangentProblem {
  const { gradient, hessianProduct, sigma } = model;
  function tangent(name: string, v: ArrayLike<number>): Float64Array {
    const copy = toVector(name, v, manifold.size);
    space.project(copy);
    return copy;
  }
  function change(s: Float64Array): number {
    return space.inner(gradient, s) + space.inner(hessianProduct(s), s) / 2 + (sigma * lengthIn(space, s) ** 3) / 3;
  }
  function slope(s: Float64Array): Float64Array {
    const out = hessianProduct(s);
    return addScaled(addScaled(out, 1, gradient, out), sigma * lengthIn(space, s), s, out);
  }
  const objective: ModelObjective = {
    f: (step) => value + change(tangent("step", step)),
    gradient: (step) => slope(tangent("step", step)),
    hessianProduct(step, direction) {
      const [s, v] = [tangent("step", step), tangent("v", direction)];
      const [length, out] = [lengthIn(space, s), hessianProduct(v)];
      if (length === 0) return out;
      return addScaled(addScaled(out, sigma * length, v, out), (sigma * space.inner(s, v)) / length, s, out);
    },
  };
  return {
    ...model,
    objective,
    tangentSpace: flatManifold(manifold, space),
    start: initial ? tangent("initialTangentVector", initial) : new Float64Array(manifold.size),
    firstOrderProgress(step, theta = 0.5) {
      const s = tangent("step", step);
      return change(s) <= 0 && lengthIn(space, slope(s)) <= theta * space.inner(s, s);
    },
  };
}
