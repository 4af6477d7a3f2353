/** Fails unless `condition` holds. */
export function ensure(condition: boolean, message: string): asserts condition {
  if (!condition) throw new Error(message);
}

/** Fails unless the two have one length and differ nowhere by more than `tolerance`. NaN always fails. */
export function ensureClose(what: string, actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 0): void {
  ensure(actual.length === expected.length, `${what} has ${actual.length} entries instead of ${expected.length}`);
  for (let i = 0; i < actual.length; i++) {
    if (Math.abs(actual[i] - expected[i]) <= tolerance) continue;
    throw new Error(`${what} has ${actual[i]} at ${i} instead of ${expected[i]} ± ${tolerance}`);
  }
}

/** Fails unless `run` throws a `RangeError`. */
export function ensureRefused(what: string, run: () => unknown): void {
  try {
    run();
  } catch (error) {
    ensure(error instanceof RangeError, `${what} threw ${error} instead of a RangeError`);
    return;
  }
  throw new Error(`${what} was accepted instead of throwing a RangeError`);
}

/** Runs `run`, and names the case in any failure. */
export function inCase(name: string, run: () => void): void {
  try {
    run();
  } catch (cause) {
    throw new Error(`${name}: ${cause instanceof Error ? cause.message : cause}`, { cause });
  }
}
