import { type LineSearch, type Sample, type WolfeOptions, wolfeConditions } from "./line.js";

/** Doubles the length until it brackets a strong Wolfe point, then bisects (Nocedal and Wright, 2006, section 3.5). */
export function strongWolfe(options: WolfeOptions = {}): LineSearch {
  const { maxLength, maxEvaluations, decreases, settles } = wolfeConditions("strongWolfe", options);
  return {
    name: "strong-wolfe",
    *search(line, first) {
      let best = line.origin;
      /** The other end of the bracket. */
      let other: Sample | undefined;
      let length = Math.min(first, maxLength);
      for (let trials = 0; trials < maxEvaluations && length !== best.length; trials++) {
        const sample = yield* line.sample(length);
        if (!decreases(line, sample) || sample.f > best.f + line.noise) other = sample;
        else {
          if (settles(line, sample)) return sample;
          if (sample.slope * (length - best.length) >= 0) other = best;
          best = sample;
        }
        length = other ? (best.length + other.length) / 2 : Math.min(2 * length, maxLength);
      }
      return best.f < line.origin.f ? best : undefined;
    },
  };
}
