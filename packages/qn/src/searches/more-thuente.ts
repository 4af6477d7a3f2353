// Moré and Thuente (1994), "Line search algorithms with guaranteed sufficient decrease".
import { type LineSearch, type Sample, type WolfeOptions, wolfeConditions } from "./line.js";

/** The minimizer of the cubic with the values and slopes of both samples; NaN if it has none. */
function cubicMinimizer(a: Sample, b: Sample): number {
  const width = b.length - a.length;
  const theta = a.slope + b.slope - (3 * (b.f - a.f)) / width;
  const size = Math.max(Math.abs(theta), Math.abs(a.slope), Math.abs(b.slope));
  const gamma = Math.sign(width) * size * Math.sqrt((theta / size) ** 2 - (a.slope / size) * (b.slope / size));
  return b.length - (width * (b.slope + gamma - theta)) / (b.slope - a.slope + 2 * gamma);
}

/** The paper's four cases for the next length. `limit` is the furthest that it may lie beyond the trial. */
function nextLength(best: Sample, trial: Sample, other: Sample | undefined, limit: number): number {
  const width = trial.length - best.length;
  const cubic = cubicMinimizer(best, trial);
  if (trial.f > best.f) {
    const parabola = best.length + (width * best.slope) / (best.slope - (trial.f - best.f) / width) / 2;
    return Math.abs(cubic - best.length) < Math.abs(parabola - best.length) ? cubic : (cubic + parabola) / 2;
  }
  const secant = trial.length - (width * trial.slope) / (trial.slope - best.slope);
  const distance = (length: number): number => Math.abs(length - trial.length);
  if (trial.slope * best.slope < 0) return distance(cubic) >= distance(secant) ? cubic : secant;
  if (Math.abs(trial.slope) >= Math.abs(best.slope)) return other ? cubicMinimizer(trial, other) : limit;
  const beyond = (cubic - trial.length) * width > 0 ? cubic : limit;
  const pick = other ? Math.min : Math.max;
  return trial.length + Math.sign(width) * Math.min(pick(distance(beyond), distance(secant)), distance(limit));
}

/** Finds a strong Wolfe point by safeguarded cubic and quadratic interpolation. */
export function moreThuente(options: WolfeOptions = {}): LineSearch {
  const { decrease, maxLength, maxEvaluations, decreases, settles } = wolfeConditions("moreThuente", options);
  return {
    name: "more-thuente",
    *search(line, first) {
      const { origin } = line;
      // Until a sample has both a sufficient decrease and a rising slope, the search works on f less that decrease.
      let tilt = decrease * origin.slope;
      const tilted = ({ length, f, slope }: Sample): Sample => ({ length, f: f - tilt * length, slope: slope - tilt });
      let best = origin;
      let other: Sample | undefined;
      let [lastWidth, olderWidth] = [Infinity, Infinity];
      let length = Math.min(first, maxLength);
      for (let trials = 0; trials < maxEvaluations && length !== best.length; trials++) {
        const sample = yield* line.sample(length);
        if (decreases(line, sample)) {
          if (settles(line, sample)) return sample;
          if (sample.slope >= tilt) tilt = 0;
        }
        const [from, trial] = [tilted(best), tilted(sample)];
        const limit = length + (other ? 0.66 * (other.length - length) : 4 * (length - best.length));
        const least = length + 1.1 * (length - best.length);
        const next = nextLength(from, trial, other && tilted(other), limit);
        if (trial.f > from.f) other = sample;
        else {
          if (trial.slope * (length - best.length) >= 0) other = best;
          best = sample;
        }
        if (!other) {
          length = Math.min(Math.max(next || 0, least), maxLength);
          continue;
        }
        const width = Math.abs(other.length - best.length);
        const inside = (next - best.length) * (next - other.length) < 0;
        length = inside && width < 0.66 * olderWidth ? next : (best.length + other.length) / 2;
        [lastWidth, olderWidth] = [width, lastWidth];
      }
      return best.f < origin.f ? best : undefined;
    },
  };
}
