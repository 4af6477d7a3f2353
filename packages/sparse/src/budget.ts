// Nobody knows beforehand how many products an iterative solve will take. Letting it spend what the direct method
// would cost, and only then turning to that, never costs more than twice the better choice.
import type { Model, Prepared, Subproblem, SubsolverState, Task } from "@arcopt/core";

/** Thrown by a product, to leave the iterative solve that asked for it. */
const OVERSPENT = Symbol("overspent");

/**
 * Works by `iterative` for so many products, and from then on by what `direct` gives. If that is nothing, the
 * iterative solve goes on where it was.
 */
export function withinBudget(
  subproblem: Subproblem,
  iterative: SubsolverState,
  products: number,
  direct: () => Task<Prepared | undefined>,
): Prepared {
  const { model } = subproblem;
  let spent = 0;
  let replacement: Prepared | undefined;
  const metered: Model = {
    n: model.n,
    sparse: model.sparse,
    *multiply(v, out) {
      if (spent++ === products) replacement = yield* direct();
      if (replacement) throw OVERSPENT;
      yield* model.multiply(v, out);
    },
  };
  const first = iterative.prepare({ ...subproblem, model: metered });
  function* either<T>(work: (prepared: Prepared) => Task<T>): Task<T> {
    try {
      if (!replacement) return yield* work(first);
    } catch (thrown) {
      if (thrown !== OVERSPENT) throw thrown;
    }
    return yield* work(replacement as Prepared);
  }
  return {
    solve: (regularizer, tolerance) => either((prepared) => prepared.solve(regularizer, tolerance)),
    lowest: (rough) => either((prepared) => prepared.lowest(rough)),
  };
}
