/** What fixes `λ` in `(B + λI) s = −g`. */
export interface Regularizer {
  readonly name: string;
  /** `λ` itself, if it does not depend on the step. Subsolvers then need none of the functions below. */
  readonly fixed?: number;
  /** The length of the step that goes with `lambda`. It never falls as `lambda` grows. */
  length(lambda: number): number;
  /** The least `λ ≥ 0` at which `weight / (λ − pole) ≤ length(λ)`: the solution for a single eigenvalue `−pole`. */
  multiplier(pole: number, weight: number): number;
  /** The term that the model adds for a step of this length. */
  penalty(norm: number): number;
}

/** `λ = σ‖s‖`, and no step longer than `radius`. */
export function cubic(sigma: number, radius = Infinity): Regularizer {
  return {
    name: "cubic",
    length: (lambda) => (sigma > 0 ? Math.min(lambda / sigma, radius) : radius),
    multiplier(pole, weight) {
      // The positive root of λ² − pole·λ = σ·weight, without cancellation or overflow.
      const mean = Math.sqrt(sigma) * Math.sqrt(weight);
      const root = Math.hypot(pole / 2, mean);
      const lambda = pole >= 0 ? pole / 2 + root : mean * (mean / (root - pole / 2));
      return Math.max(lambda, pole + weight / radius);
    },
    penalty: (norm) => (sigma * norm * norm * norm) / 3,
  };
}

/** `‖s‖ ≤ radius` */
export function trustRegion(radius: number): Regularizer {
  return { ...cubic(0, radius), name: "trust-region" };
}

/** `λ = μ`. With `μ = 0` the step is Newton's. */
export function quadratic(mu: number): Regularizer {
  return {
    name: mu === 0 ? "newton" : "quadratic",
    fixed: mu,
    length: () => Infinity,
    multiplier: () => mu,
    penalty: (norm) => (mu * norm * norm) / 2,
  };
}
