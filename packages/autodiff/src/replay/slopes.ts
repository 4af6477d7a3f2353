// A function can be flat on each of its paths and yet have a slope. A root that is found by bisection is a staircase of
// tiny steps, and `Math.abs(x) < 1e-8 ? 1 : f(x)` has one tiny flat piece. The path's derivative would then mislead.
//
// Such a slope shows in how the function departs from the tape nearby: in proportion to the distance, on both sides.
// Beyond a jump it departs by a constant, beyond a kink on one side only, and beyond many kinks faster than that.
import { relationOf } from "../tape/program.js";
import { Tape } from "../tape/tape.js";
import { limitAt } from "./limit.js";
import { FAR, nudged } from "./nudge.js";
import type { Paths, Sample } from "./paths.js";

/** A departure counts if it is this share of the function's own change, and this share of its value. */
const OF_CHANGE = 1e-2;
const OF_VALUE = 1e-11;
/** The departures per distance must agree to within this share. */
const PROPORTION = 0.25;

/** How far the function lies from the tape, which has been evaluated at the sample. What does not count is zero. */
export function departures({ program }: Tape, { values }: Sample, centre: Float64Array): Float64Array {
  return values.map((y, i) => {
    const departure = y - program.values[program.outputs[i]];
    return Math.abs(departure) > OF_CHANGE * Math.abs(y - centre[i]) + OF_VALUE * Math.abs(y) ? departure : 0;
  });
}

/** If the tape lacks some of the function's slope, the slots of the comparisons that come out otherwise nearby. */
function testsHidingSlope(paths: Paths, { program }: Tape, centre: Sample): number[] | undefined {
  const { values, byLeft, byRight, guards } = program;
  const copy = new Tape({ ...program, values: values.slice(), byLeft: byLeft.slice(), byRight: byRight.slice() });
  let slopes: Float64Array | undefined;
  for (const size of [FAR, -FAR, FAR / 2, -FAR / 2]) {
    const sample = paths.sample(nudged(centre.point, program.variables, size));
    if (!sample) return undefined;
    copy.forward(sample.point);
    const found = departures(copy, sample, centre.values).map((departure) => departure / size);
    slopes = (slopes ?? found).map((slope, i) =>
      Math.abs(found[i] - slope) < PROPORTION * Math.abs(slope) ? slope : 0,
    );
    if (!slopes.some(Boolean)) return undefined;
  }
  const tested: number[] = [];
  for (let k = 0; k < guards.length; k += 3) {
    const [a, b, relations] = guards.subarray(k, k + 3);
    if ((relationOf(copy.program.values[a], copy.program.values[b]) & relations) === 0) tested.push(a, b);
  }
  return tested;
}

/** The tape itself if it has all of the function's slope, and otherwise one that has. */
export function withWholeSlope(paths: Paths, tape: Tape, centre: Sample): Tape {
  const tested = testsHidingSlope(paths, tape, centre);
  if (!tested) return tape;
  const limit = limitAt(paths, tape, tested, centre);
  if (limit && !testsHidingSlope(paths, limit, centre)) return limit;
  throw new RangeError(
    "The differentiated function changes through its comparisons, in steps too fine to have a useful derivative. " +
      "That happens where it finds a root by bisection, counts, or rounds to many digits. Finish a bisection with " +
      "two steps of Newton's method, or remove the rounding, or leave out differentiate.",
  );
}
