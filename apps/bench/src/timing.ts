/** The best time of `run` in seconds, from at least `rounds` calls. Quick ones repeat for a second, to warm up. */
export function bestTime(run: () => unknown, rounds = 3): number {
  const deadline = performance.now() + 1000;
  let best = Infinity;
  for (let round = 0; round < rounds || performance.now() < deadline; round++) {
    const begun = performance.now();
    run();
    best = Math.min(best, performance.now() - begun);
  }
  return best / 1000;
}

/** The least result of each measurement. They take turns, for at most a minute, so that a slow spell hits all. */
export function inTurns(turns: number, ...measurements: (() => number)[]): number[] {
  const deadline = performance.now() + 60_000;
  const best = measurements.map(() => Infinity);
  for (let turn = 0; turn < turns && performance.now() < deadline; turn++) {
    for (const [k, measure] of measurements.entries()) best[k] = Math.min(best[k], measure());
  }
  return best;
}
