// A function's general formula may have no value at one point, where a special case fills the gap, as in
// `x === 0 ? 1 : Math.sin(x) / x`. A tape of its values on both sides then stands for the function.
import { FIRST_INPUT } from "../tape/program.js";
import { ancestorsOf } from "../tape/sweeps.js";
import type { Tape } from "../tape/tape.js";
import { nudgeOf } from "./nudge.js";
import type { Paths, Sample } from "./paths.js";

/** Two branches that meet compute one value in different ways, and so agree only to about this. */
export const MEETING = 1e-12;
/** The distances from which the gap is approached. Rounding spoils the Hessian at smaller ones. */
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

/** Whether the values on the stencil lie close to a parabola through `centre`. */
function isSmooth(centre: number, [ahead, behind, farAhead, farBehind]: number[]): boolean {
  if (!Number.isFinite(centre)) return true;
  const [odd, even] = [ahead - behind, ahead + behind - 2 * centre];
  const rest = Math.abs(farAhead - farBehind - 2 * odd) + Math.abs(farAhead + farBehind - 2 * centre - 4 * even);
  return rest <= SMOOTHNESS * (Math.abs(odd) + Math.abs(even)) + MEETING * Math.abs(centre);
}

/**
 * The extrapolating tape, evaluated at the point, if the function is smooth around it. `tested` are the slots of `tape`
 * that pick the special case. Only the variables on which they depend are moved.
 */
export function limitAt(paths: Paths, tape: Tape, tested: number[], { point, values }: Sample): Tape | undefined {
  const involved = ancestorsOf(tape, tested);
  const moves = (j: number) => j < paths.subject.variables && involved[FIRST_INPUT + j];
  const direction = point.map((_, j) => (moves(j) ? nudgeOf(point, j) : 0));
  for (const distance of DISTANCES) {
    const shifts = STENCIL.map(({ multiple }) => direction.map((entry) => multiple * distance * entry));
    const samples = shifts.map((shift) => paths.sample(point.map((x, j) => x + shift[j])));
    const around = (i: number) => samples.map((sample) => sample?.values[i] ?? NaN);
    if (!values.every((y, i) => isSmooth(y, around(i)))) continue;
    const { tape: limit } = paths.subject.record(point, (call, inputs, trace) => {
      const results = shifts.map((shift) => call(inputs.map((x, j) => trace.add(x, shift[j]))));
      const share = (k: number, i: number) => trace.multiply(results[k][i], STENCIL[k].weight);
      return values.map((_, i) => STENCIL.reduce((sum, _, k) => trace.add(sum, share(k, i)), 0));
    });
    // This call overwrites the handles that the recording left in the function's buffers.
    paths.sample(point);
    limit.forward(point);
    return limit;
  }
}
