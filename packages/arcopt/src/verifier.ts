// The Hessian for the final check of a small problem that has only a gradient.
import {
  type Curvature,
  denseModel,
  finiteDifferenceHessian,
  finiteDifferenceProducts,
  type Model,
  type Options,
  type Point,
  type Run,
  type Task,
} from "@arcopt/core";

/** Up to this size the check fills a whole matrix, as it does in core. */
const FEW = 30;

/** The columns of the variables that are not `held`, and zeros elsewhere. */
function* freeColumns({ n, domain }: Run, { x }: Point, products: Model, held: Uint8Array): Task<Model> {
  const matrix = new Float64Array(n * n);
  const [unit, column] = [new Float64Array(n), new Float64Array(n)];
  for (let i = 0; i < n; i++) {
    if (held[i]) continue;
    // A difference that points out of the box would take a second gradient.
    const way = x[i] === domain.box?.upper[i] ? -1 : 1;
    unit.fill(0)[i] = way;
    yield* products.multiply(unit, column);
    // Each entry is the mean of its two estimates.
    for (let j = 0; j < n; j++) {
      if (held[j]) continue;
      matrix[i * n + j] += (way * column[j]) / 2;
      matrix[j * n + i] += (way * column[j]) / 2;
    }
  }
  return denseModel(matrix, n);
}

/** Differences of the gradient, without the variables that their bounds hold whatever the curvature is. */
function freeDifferences(): Curvature {
  const [whole, products] = [finiteDifferenceHessian(), finiteDifferenceProducts()];
  return {
    name: whole.name,
    start(run) {
      const state = run.use(whole);
      return {
        get accuracy() {
          return state.accuracy;
        },
        *model(point) {
          const held = run.domain.firmlyHeld?.(point);
          if (!held?.includes(1)) return yield* state.model(point);
          return yield* freeColumns(run, point, yield* run.use(products).model(point), held);
        },
      };
    },
  };
}

/** The verifier for `n` variables. Beyond a few, core's own works on the free variables by products. */
export function verifierOnGradients(n: number): Options["verifier"] {
  return n <= FEW ? { curvature: freeDifferences() } : undefined;
}
