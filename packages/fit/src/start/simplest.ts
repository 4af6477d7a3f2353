// Many formulas fit equally well at several points: a width may be negative, and a phase may be off by whole turns.
import type { Candidate, Landscape } from "./landscape.js";

/** Two candidates fit equally well if their misfits differ by less than this fraction. */
const EQUAL = 1e-8;
const TURN = 2 * Math.PI;

/** Among the candidate's twins, the one that a person would write. Only the `open` unknowns may change. */
export function simplest(landscape: Landscape, candidate: Candidate, open: readonly number[]): Candidate {
  const { shape, linear, rounding } = landscape;
  let best = candidate;
  const negatives = ({ values }: Candidate) => linear.filter((k) => values[k] < 0).length;
  const adopt = (changed: number[], change: (value: number) => number, isSimpler = (_: Candidate) => true) => {
    const values = best.values.map((value, k) => (changed.includes(k) ? change(value) : value));
    if (values.some((value, k) => value < shape.unknowns[k].lower || value > shape.unknowns[k].upper)) return;
    const twin = landscape.score(values);
    if (twin.misfit <= best.misfit + EQUAL * Math.abs(best.misfit) + rounding && isSimpler(twin)) best = twin;
  };
  // Earlier unknowns come last, so that they have the last word, as the frequency of sin(w·x + phase) should.
  for (const k of open.toReversed()) {
    for (const other of [k, ...open]) if (best.values[k] < 0) adopt([k, other], (value) => -value);
  }
  for (const k of open) {
    adopt(
      [k],
      (value) => value + TURN / 2,
      (twin) => negatives(twin) < negatives(best),
    );
    adopt([k], (value) => value - TURN * Math.round(value / TURN));
  }
  return best;
}
