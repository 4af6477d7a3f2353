// Transformed code imports nothing. It finds the recorder through one object on `globalThis`, so it works in any
// module format and under any bundler, wherever the package is installed.

/** The key of that object in the registry of symbols. */
export const LINK_KEY = "arcopt.autodiff.1";

/** Its one property holds the recorder, or `null`. Minifiers keep the name, so it also marks transformed source. */
export const RECORDER = "arcoptRecorder";

export interface Link {
  [RECORDER]: object | null;
}

export function link(): Link {
  const global = globalThis as unknown as Record<symbol, Link | undefined>;
  const key = Symbol.for(LINK_KEY);
  global[key] ??= { [RECORDER]: null };
  return global[key];
}
