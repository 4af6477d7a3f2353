import { lostDerivative, type Subject } from "../record/subject.js";
import { isClose, type Tape } from "../tape/tape.js";
import { FAR, nudged } from "./nudge.js";
import type { Paths, Sample } from "./paths.js";
import { leavePoles } from "./poles.js";
import { departures, withWholeSlope } from "./slopes.js";
import { breakTies } from "./ties.js";

/** A tape repeats the function's arithmetic to the bit. This allows only for engines whose `pow` varies in its last. */
const ROUNDING = 4 * Number.EPSILON;

const areSame = (a: Float64Array, b: Float64Array) =>
  a.length === b.length && a.every((value, i) => isClose(value, b[i], 0));

/** Keeps the tapes of a function, and trusts one only where it gives what the plain function gives. */
export class Replayer implements Paths {
  /** The most recently used comes first. */
  private tapes: Tape[] = [];
  /** The plain function beside the point of the last recording. */
  private witness: Sample | undefined;
  /** The tapes from which the function departs close to where they were recorded. */
  private readonly doubtful = new WeakSet<Tape>();

  /** `kept` is the number of paths through the function that are worth keeping. */
  constructor(
    readonly subject: Subject,
    private readonly kept: number,
  ) {}

  /** A tape whose derivatives are those at `point`, where the plain function has just given `expected`. */
  at(point: Float64Array, expected: Float64Array): Tape {
    let tape = this.pathAt(point, expected);
    if (tape.tied) tape = breakTies(this, tape, point, expected);
    if (this.doubtful.has(tape)) {
      const whole = withWholeSlope(this, tape, { point, values: expected });
      if (whole === tape) this.doubtful.delete(tape);
      tape = whole;
    }
    if (tape.singular) leavePoles(tape, point, expected);
    return tape;
  }

  /**
   * Drops the tapes if the function has changed, and says whether it has not. A change of data can leave the value at
   * one point as it was: at zero, a sum of products is zero whatever the data. It then shows at the witness.
   */
  confirm(): boolean {
    const now = this.witness && this.sample(this.witness.point);
    const unchanged = now !== undefined && areSame(now.values, this.witness?.values ?? now.values);
    if (!unchanged) this.tapes = [];
    return unchanged;
  }

  sample(point: Float64Array): Sample | undefined {
    try {
      const values = this.subject.values(point);
      return values.some(Number.isFinite) ? { point, values } : undefined;
    } catch {
      return undefined;
    }
  }

  pathAt(point: Float64Array, expected: Float64Array): Tape {
    const { tapes } = this;
    for (let k = 0; k < tapes.length; k++) {
      const tape = tapes[k];
      if (!tape.forward(point) || !tape.gives(expected, ROUNDING)) continue;
      for (; k > 0; k--) tapes[k] = tapes[k - 1];
      tapes[0] = tape;
      return tape;
    }
    // The old tape goes first, so that two large ones are never held at once.
    tapes.length = Math.min(tapes.length, Math.max(this.kept - 1, 0));
    const tape = this.record(point, expected);
    if (this.kept > 0) tapes.unshift(tape);
    return tape;
  }

  private record(point: Float64Array, expected: Float64Array): Tape {
    const { subject } = this;
    // Taking the witness first also moves on a cache of the last call, which would otherwise answer the recording.
    const beside = (size: number) => this.sample(nudged(point, subject.variables, size));
    const witness = beside(FAR) ?? beside(-FAR);
    const { tape, suspects } = subject.record(point);
    // This call also overwrites the handles that the recording left in the function's buffers.
    const again = subject.values(point);
    if (!areSame(again, expected)) throw changing(expected, again, suspects);

    const check = ({ values }: Sample) => {
      if (tape.gives(values, ROUNDING)) return;
      const recorded = Float64Array.from(tape.program.outputs, (slot) => tape.program.values[slot]);
      const [plain, other] = firstDifference(values, recorded);
      throw lostDerivative(`where the function gives ${plain}, its recording gives ${other}`, suspects);
    };
    if (witness && tape.forward(witness.point)) check(witness);
    else if (witness && departures(tape, witness, expected).some(Boolean)) this.doubtful.add(tape);
    tape.forward(point);
    check({ point, values: expected });
    this.witness = witness;
    return tape;
  }
}

function firstDifference(a: Float64Array, b: Float64Array): [string, string] {
  if (a.length !== b.length) return [`${a.length} values`, `${b.length}`];
  const i = a.findIndex((value, k) => !Object.is(value, b[k]));
  return [a.length > 1 ? `${a[i]} as entry ${i}` : `${a[i]}`, `${b[i]}`];
}

function changing(before: Float64Array, after: Float64Array, suspects: ReadonlySet<string>): Error {
  const [first, second] = firstDifference(before, after);
  return new TypeError(
    `The differentiated function changes between calls: at one point it gave ${first}, and then ${second}. It must ` +
      "not draw random numbers, read the clock, or carry a result over from one call to the next." +
      (suspects.size > 0 ? ` Note that ${[...suspects].join("; and ")}.` : ""),
  );
}
