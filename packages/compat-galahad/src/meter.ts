// Watches the subsolver, for the work that `inform` reports and for GALAHAD's test of a tiny step.
import { Halt, type Model, type Run, type Step, type Subsolver, type Task } from "@arcopt/core";

/** What the steps of one solve took. Times are in seconds. */
export class Work {
  steps = 0;
  /** The products with the model that Lanczos took. */
  products = 0;
  factorizations = 0;
  /** The most factorizations for one step. */
  mostFactorizations = 0;
  preparing = 0;
  solving = 0;
}

export const seconds = (): number => performance.now() / 1000;

function counting(model: Model, count: () => void): Model {
  const { n, dense, sparse } = model;
  return {
    n,
    dense,
    sparse,
    diagonal: model.diagonal?.bind(model),
    multiply(v, out) {
      count();
      return model.multiply(v, out);
    },
  };
}

/** Ends the run, without trying the step, if it changes no variable by more than `least` times its size. */
function refuseTiny({ step }: Step, { x }: Run["point"], least: number): void {
  if (step.some((change, i) => !(Math.abs(change) <= least * Math.max(1, Math.abs(x[i]))))) return;
  const message = `The step is at most stop_s (${least}), though the gradient is above its tolerance.`;
  throw new Halt({ status: "stalled", reason: "tiny-step", message });
}

/** The same subsolver, which adds its steps to `work`. What the convergence test asks of it is left out. */
export function metered(subsolver: Subsolver, direct: boolean, leastStep: number, work: Work): Subsolver {
  return {
    name: subsolver.name,
    start(run) {
      const state = run.use(subsolver);
      const factorizations = (): number => run.diagnostics.counters.sparseFactorizations ?? 0;
      let products = 0;

      function* measure(solving: () => Task<Step | undefined>): Task<Step | undefined> {
        const before = { products, factorizations: factorizations(), time: seconds() };
        const found = yield* solving();
        const made = factorizations() - before.factorizations;
        work.steps++;
        work.products += products - before.products;
        work.factorizations += made;
        work.mostFactorizations = Math.max(work.mostFactorizations, made);
        work.solving += seconds() - before.time;
        if (found) refuseTiny(found, run.point, leastStep);
        return found;
      }

      return {
        prepare(subproblem) {
          const begun = seconds();
          const model = direct ? subproblem.model : counting(subproblem.model, () => products++);
          const prepared = state.prepare({ ...subproblem, model });
          work.preparing += seconds() - begun;
          return {
            solve(regularizer, tolerance) {
              const solving = () => prepared.solve(regularizer, tolerance);
              return regularizer.name === "cubic" ? measure(solving) : solving();
            },
            lowest: () => prepared.lowest(),
            definite: prepared.definite?.bind(prepared),
          };
        },
      };
    },
  };
}
