import { grown } from "../tape/grown.js";
import { FIRST_INPUT, type Program } from "../tape/program.js";

/** For some slots of a tape, the variables on which each depends and its derivative by each of those. */
export class SparseGradients {
  /** The variables of slot `s` lie, in rising order, from `starts[s]` up to `starts[s + 1]`. */
  readonly starts: Int32Array;
  variables: Int32Array;
  values = new Float64Array(0);

  private constructor(private readonly program: Program) {
    this.starts = new Int32Array(program.values.length + 1);
    this.variables = new Int32Array(program.values.length);
  }

  /** `wanted` marks the slots, and all those that they read. Gives up if their lists hold more than `most` entries. */
  static of(program: Program, wanted: Uint8Array, most: number): SparseGradients | undefined {
    const self = new SparseGradients(program);
    const { first, left, right } = program;
    const { starts } = self;
    let end = 0;
    for (let slot = 0; slot < wanted.length; slot++) {
      if (slot >= FIRST_INPUT && slot < FIRST_INPUT + program.variables) self.variables[end++] = slot - FIRST_INPUT;
      else if (slot >= first && wanted[slot]) end = self.merge(left[slot - first], right[slot - first], end);
      if (end > most) return undefined;
      starts[slot + 1] = end;
    }
    self.values = new Float64Array(end).fill(1, 0, program.variables);
    return self;
  }

  sizeOf(slot: number): number {
    return this.starts[slot + 1] - this.starts[slot];
  }

  /** Finds the derivatives at the tape's current point. */
  update(): void {
    const { first, left, right, byLeft, byRight } = this.program;
    const { starts, variables, values } = this;
    for (let k = 0; k < left.length; k++) {
      let i = starts[left[k]];
      let j = starts[right[k]];
      for (let to = starts[first + k]; to < starts[first + k + 1]; to++) {
        let sum = 0;
        if (i < starts[left[k] + 1] && variables[i] === variables[to]) sum += byLeft[k] * values[i++];
        if (j < starts[right[k] + 1] && variables[j] === variables[to]) sum += byRight[k] * values[j++];
        values[to] = sum;
      }
    }
  }

  /** Writes the union of two slots' lists from `start` on, and returns where it ends. */
  private merge(a: number, b: number, start: number): number {
    const most = start + this.sizeOf(a) + this.sizeOf(b);
    if (most > this.variables.length) this.variables = grown(this.variables, 2 * most);
    const { starts, variables } = this;
    let i = starts[a];
    let j = starts[b];
    let end = start;
    while (i < starts[a + 1] && j < starts[b + 1]) {
      const least = Math.min(variables[i], variables[j]);
      if (variables[i] === least) i++;
      if (variables[j] === least) j++;
      variables[end++] = least;
    }
    while (i < starts[a + 1]) variables[end++] = variables[i++];
    while (j < starts[b + 1]) variables[end++] = variables[j++];
    return end;
  }
}
