// At a point such as x = 0, a function often sits exactly on the edge of a branch, or on a kink of abs or max. The path
// that it takes there can have the wrong slope even though the function is smooth: `if (a !== 0) sum += a * b` skips a
// term whose derivative is b. So all such ties are broken together, as they fall at one point close by.
import type { Coincidence } from "../tape/program.js";
import type { Tape } from "../tape/tape.js";
import { limitAt, MEETING } from "./limit.js";
import { NEAR, nudged } from "./nudge.js";
import type { Paths } from "./paths.js";

/** A tape, evaluated at `point`, of a path that the function takes on a whole region next to it. */
export function breakTies(paths: Paths, tape: Tape, point: Float64Array, expected: Float64Array): Tape {
  const { values, coincidences } = tape.program;
  const sides = [NEAR, -NEAR].map((size) => nudged(point, paths.subject.variables, size));
  const broken = new Set<Coincidence>();
  for (const side of sides) {
    if (tape.forward(side)) return evaluated(tape, point);
    for (const tie of coincidences) if (values[tie.a] !== values[tie.b]) broken.add(tie);
  }
  for (const side of sides) {
    const sample = paths.sample(side);
    const other = sample && evaluated(paths.pathAt(side, sample.values), point);
    if (other?.gives(expected, MEETING)) return other;
  }
  // An inequality on whose other side the function jumps, or has no value, leaves only the branch that was taken.
  if (broken.size === 0) return evaluated(tape, point);
  const ties = [...broken];
  const tested = ties.flatMap(({ a, b }) => [a, b]);
  const limit = limitAt(paths, tape, tested, { point, values: expected });
  if (limit) return limit;
  throw new RangeError(
    `The differentiated function has no derivative here. The test ${ties[0].site} picks a special case that holds at ` +
      "this very point, and the function is not smooth around it. Start elsewhere, or keep the variables away by bounds.",
  );
}

function evaluated(tape: Tape, point: Float64Array): Tape {
  tape.forward(point);
  return tape;
}
