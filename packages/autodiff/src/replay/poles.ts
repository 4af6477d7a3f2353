// An instruction can have an infinite derivative although the function has none: `Math.hypot(x, y) ** 2` at the origin,
// or `Math.sqrt(a * t)` in a row where t is 0. The chain rule then meets zero times infinity, which has no one answer.
import { FIRST_INPUT } from "../tape/program.js";
import { findAdjoints } from "../tape/sweeps.js";
import type { Tape } from "../tape/tape.js";
import { NEAR, nudged } from "./nudge.js";

/** A derivative that is taken this close to a point equals the limit there, to some twelve digits. */
const HAIR = 2 ** -44;

function polesOf({ program }: Tape): number[] {
  const { first, byLeft, byRight, values } = program;
  const poles: number[] = [];
  for (let k = 0; k < byLeft.length; k++) {
    if (!Number.isFinite(byLeft[k] + byRight[k] + 0 * values[first + k])) poles.push(k);
  }
  return poles;
}

/** Leaves the tape with derivatives that are finite, unless the function's own are not. */
export function leavePoles(tape: Tape, point: Float64Array, expected: Float64Array): void {
  const { values, first, byLeft, byRight, outputs, variables } = tape.program;
  const poles = polesOf(tape);
  const here = poles.map((k) => values[first + k]);
  const hasValueAt = (size: number) => {
    tape.forward(nudged(point, variables, size));
    return expected.every((y, i) => !Number.isFinite(y) || Number.isFinite(values[outputs[i]]));
  };
  const side = [1, -1].find((sign) => hasValueAt(sign * NEAR));
  // What has the same value nearby is constant, whatever the formula for its derivative says.
  const constant = new Set(poles.filter((k, index) => Object.is(values[first + k], here[index])));
  const remainingAt = (at: Float64Array) => {
    tape.forward(at);
    for (const k of constant) if (!Number.isFinite(byLeft[k] + byRight[k])) byLeft[k] = byRight[k] = 0;
    return polesOf(tape).filter((k) => !constant.has(k));
  };
  if (areDecisive(tape, remainingAt(point), expected)) return;
  if (side && [HAIR, NEAR].some((size) => remainingAt(nudged(point, variables, side * size)).length === 0)) return;
  throw new RangeError(
    "The differentiated function has no derivative here, nor just beside this point: it meets a pole, such as the " +
      "square root or the logarithm of zero. Start elsewhere, or keep the variables away by bounds.",
  );
}

/** Whether no pole is multiplied by zero, so that the derivatives are truly infinite wherever they come out so. */
function areDecisive(tape: Tape, poles: readonly number[], expected: Float64Array): boolean {
  if (poles.length === 0) return true;
  const { values, first, variables } = tape.program;
  const adjoints = new Float64Array(values.length);
  findAdjoints(
    tape,
    expected.map((y) => Number(Number.isFinite(y))),
    adjoints,
  );
  return (
    poles.every((k) => adjoints[first + k] !== 0) &&
    !adjoints.subarray(FIRST_INPUT, FIRST_INPUT + variables).some(Number.isNaN)
  );
}
