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
