import { addScaled, checkValue, is, type Run, type Strategy, type StrategyState } from "@arcopt/core";

/**
 * Nesterov's momentum on any strategy: after an accepted step, the next one starts from a point further along the
 * change between the last two. The momentum starts again where that point is no lower (O'Donoghue and Candès, 2015),
 * so `f` never rises. It helps most where steps are short, as under strong regularization.
 */
export function accelerated(strategy: Strategy): Strategy {
  checkValue("accelerated: the strategy", strategy, is.part());
  const { name, withControl } = strategy;
  return {
    name,
    start: (run) => withMomentum(run, run.use(strategy)),
    withControl: withControl && ((control) => accelerated(withControl.call(strategy, control))),
  };
}

function withMomentum(run: Run, inner: StrategyState): StrategyState {
  const previous = new Float64Array(run.n);
  const momentum = new Float64Array(run.n);
  let t = 1;
  return {
    local: inner.local,
    *iterate() {
      const record = yield* inner.iterate();
      if (!record.accepted) return record;
      const { point, trial } = run;
      const next = (1 + Math.sqrt(1 + 4 * t * t)) / 2;
      const weight = (t - 1) / next;
      t = next;
      addScaled(point.x, -1, previous, momentum);
      previous.set(point.x);
      if (weight === 0) return record;
      run.domain.move(point.x, momentum, weight, trial.x);
      if ((yield* run.evaluateTrial()) < point.f && (yield* run.differentiateTrial())) {
        run.accept();
        run.count("extrapolations");
      } else t = 1;
      return record;
    },
    refresh() {
      t = 1;
      inner.refresh?.();
    },
  };
}
