// At a point such as x = 0, a function often sits exactly on the edge of a branch, or on a kink of abs or max. The path
// that it takes there can have the wrong slope even though the function is smooth: `if (a !== 0) sum += a * b` skips a
// term whose derivative is b. So all such ties are broken together, as they fall at one point close by.
import type { Subject } from "../record/subject.js";
import { type Coincidence, FIRST_INPUT } from "../tape/program.js";
import { ancestorsOf } from "../tape/sweeps.js";
import type { Tape } from "../tape/tape.js";
import { NEAR, nudged, nudgeOf } from "./nudge.js";

/** What breaking ties needs of the replayer. */
interface Paths {
  readonly subject: Subject;
  sample(point: Float64Array): { point: Float64Array; values: Float64Array } | undefined;
  pathAt(point: Float64Array, expected: Float64Array): Tape;
}

/** Two branches that meet compute one value in different ways, and so agree only to about this. */
const MEETING = 1e-12;
/** The distances from which a removable singularity is approached. Rounding spoils the Hessian at smaller ones. */
const DISTANCES = [2 ** -7, 2 ** -10, 2 ** -13];
/** The most that the terms of higher order may add to those that are fitted, for the function to count as smooth. */
const SMOOTHNESS = 1e-2;
/** Richardson's rule: for a smooth function, this sum of values at these multiples of h errs by O(h⁴). */
const STENCIL = [
  { multiple: 1, weight: 2 / 3 },
  { multiple: -1, weight: 2 / 3 },
  { multiple: 2, weight: -1 / 6 },
  { multiple: -2, weight: -1 / 6 },
];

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
  return limitAt(paths, tape, [...broken], point, expected);
}

function evaluated(tape: Tape, point: Float64Array): Tape {
  tape.forward(point);
  return tape;
}

/**
 * The general branch may have no value at the point itself, as in `x === 0 ? 1 : Math.sin(x) / x`. A tape of its values
 * on both sides then stands for the function.
 */
function limitAt(paths: Paths, tape: Tape, ties: Coincidence[], point: Float64Array, expected: Float64Array): Tape {
  const involved = ancestorsOf(
    tape,
    ties.flatMap(({ a, b }) => [a, b]),
  );
  const moves = (j: number) => j < paths.subject.variables && involved[FIRST_INPUT + j];
  const direction = point.map((_, j) => (moves(j) ? nudgeOf(point, j) : 0));
  for (const distance of DISTANCES) {
    const shifts = STENCIL.map(({ multiple }) => direction.map((entry) => multiple * distance * entry));
    const samples = shifts.flatMap((shift) => paths.sample(point.map((x, j) => x + shift[j]))?.values ?? []);
    if (
      samples.length < STENCIL.length ||
      !expected.every((y, i) =>
        isSmooth(
          y,
          samples.map((all) => all[i]),
        ),
      )
    )
      continue;
    const { tape: limit } = paths.subject.record(point, (call, inputs, trace) => {
      const results = shifts.map((shift) => call(inputs.map((x, j) => trace.add(x, shift[j]))));
      const share = (k: number, i: number) => trace.multiply(results[k][i], STENCIL[k].weight);
      return expected.map((_, i) => STENCIL.reduce((sum, _, k) => trace.add(sum, share(k, i)), 0));
    });
    paths.sample(point);
    return evaluated(limit, point);
  }
  throw new RangeError(
    `The differentiated function has no derivative here. The test ${ties[0].site} picks a special case that holds at ` +
      "this very point, and the function is not smooth around it. Start elsewhere, or keep the variables away by bounds.",
  );
}

/** Whether the values on the stencil lie close to a parabola through `centre`. */
function isSmooth(centre: number, [ahead, behind, farAhead, farBehind]: number[]): boolean {
  const [odd, even] = [ahead - behind, ahead + behind - 2 * centre];
  const rest = Math.abs(farAhead - farBehind - 2 * odd) + Math.abs(farAhead + farBehind - 2 * centre - 4 * even);
  return !Number.isFinite(centre) || rest <= SMOOTHNESS * (Math.abs(odd) + Math.abs(even)) + MEETING * Math.abs(centre);
}
