// The chain rule, along a tape and against it. Both sweeps are linear, and know nothing of the operations.
import type { Tape } from "./tape.js";

/** Carries the rates of change of the inputs, which are in their slots of `rates`, to every other slot. */
export function sweepForward({ program }: Tape, rates: Float64Array): void {
  const { first, left, right, byLeft, byRight } = program;
  for (let k = 0; k < left.length; k++) rates[first + k] = byLeft[k] * rates[left[k]] + byRight[k] * rates[right[k]];
}

/** Turns a weight for each slot into the derivative of the weighted sum by each slot: its adjoint. */
export function sweepBack({ program }: Tape, adjoints: Float64Array): void {
  const { first, left, right, byLeft, byRight } = program;
  for (let k = left.length - 1; k >= 0; k--) {
    const adjoint = adjoints[first + k];
    if (adjoint === 0) continue;
    adjoints[left[k]] += byLeft[k] * adjoint;
    adjoints[right[k]] += byRight[k] * adjoint;
  }
}

/** The adjoints of a weighted sum of the outputs, in the first entries of `adjoints`. */
export function findAdjoints(tape: Tape, weights: ArrayLike<number>, adjoints: Float64Array): void {
  const { outputs, values } = tape.program;
  adjoints.fill(0, 0, values.length);
  for (let i = 0; i < outputs.length; i++) adjoints[outputs[i]] += weights[i];
  sweepBack(tape, adjoints);
}

/** Marks every slot on which the given ones depend. */
export function ancestorsOf({ program }: Tape, ...lists: ArrayLike<number>[]): Uint8Array {
  const { first, left, right, values } = program;
  const marked = new Uint8Array(values.length);
  for (const slots of lists) for (let k = 0; k < slots.length; k++) marked[slots[k]] = 1;
  for (let k = left.length - 1; k >= 0; k--) {
    marked[left[k]] |= marked[first + k];
    marked[right[k]] |= marked[first + k];
  }
  return marked;
}

/** Room for one number in each slot of a tape, which serves one tape after another. */
export class Scratch {
  private room = new Float64Array(0);

  for({ program }: Tape): Float64Array {
    if (this.room.length < program.values.length) this.room = new Float64Array(program.values.length);
    return this.room;
  }
}
