// Everything that may call the user's functions is a generator, so one code path serves the plain and the async fits.

/** One call of a user's function. */
export interface Call<T = unknown> {
  make(): unknown;
  /** Checks and copies the answer as soon as it is there, since the function may fill the same array each time. */
  read(answer: unknown): T;
}

/** A computation that yields batches of independent calls, and is resumed with what they read, in the same order. */
export type Work<T> = Generator<readonly Call[], T, unknown[]>;

/** Work that needs no call. */
// biome-ignore lint/correctness/useYield: the seam asks for work, and this has nothing to request
export function* ready<T>(value: T): Work<T> {
  return value;
}

/** Makes a single call. */
export function* ask<T>(make: Call["make"], read: Call<T>["read"]): Work<T> {
  return (yield [{ make, read }])[0] as T;
}

/** Makes `count` independent calls. */
export function* askEach<T>(count: number, make: (index: number) => unknown, read: Call<T>["read"]): Work<T[]> {
  return (yield Array.from({ length: count }, (_, index) => ({ make: () => make(index), read }))) as T[];
}

/** Does the work, with functions that answer at once. */
export function runNow<T>(work: Work<T>): T {
  let next = work.next();
  while (!next.done) next = work.next(next.value.map((call) => call.read(call.make())));
  return next.value;
}

/** How a fit, and later the methods of its result, get their work done. */
export interface Runner {
  /** Whether the user's functions may return promises. If so, `run` returns one too. */
  readonly awaits: boolean;
  run<T>(work: Work<T>): T | Promise<T>;
}

export const AT_ONCE: Runner = { awaits: false, run: runNow };

/** Keeps the result for the last point, which the solver, the differences and the statistics all ask for. */
export function remembering<T>(compute: (x: Float64Array) => Work<T>): (x: Float64Array) => Work<T> {
  let last: { x: Float64Array; result: T } | undefined;
  return function* (x) {
    if (!last || !isSamePoint(last.x, x)) last = { x: x.slice(), result: yield* compute(x) };
    return last.result;
  };
}

export function isSamePoint(first: Float64Array, second: Float64Array): boolean {
  return first.every((value, j) => value === second[j]);
}

/** Thrown into work whose calls will not be made, because the signal was aborted or an earlier call failed. */
export class Interruption extends Error {}

/** The result of the work, or undefined if it is interrupted. */
export function* unlessInterrupted<T>(work: Work<T>): Work<T | undefined> {
  try {
    return yield* work;
  } catch (thrown) {
    if (thrown instanceof Interruption) return undefined;
    throw thrown;
  }
}
