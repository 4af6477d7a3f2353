import { describe, isList } from "@arcopt/core";
import { computingWith } from "@arcopt/core/operations";
import { link, RECORDER } from "../link.js";
import { Tape } from "../tape/tape.js";
import { Callees } from "./callees.js";
import type { Callable } from "./mathematics.js";
import { Recorder } from "./recorder.js";
import { isNative, isTransformed, prepareTwin, type Scope, textOf } from "./source.js";
import { Trace } from "./trace.js";

/** The user's function, and the names that it may use if it is not transformed. */
export interface Source {
  readonly original: Callable;
  readonly scope: Scope | undefined;
}

/** Calls a function, or its twin, with the arguments that a point stands for. */
export type Caller = (callee: Callable, point: Float64Array) => unknown;

/** What to record: given a way to call the function on handles, and the handles of the inputs, it gives the outputs. */
export type Script = (call: (inputs: Float64Array) => Float64Array, inputs: Float64Array, trace: Trace) => Float64Array;

export interface Recording {
  readonly tape: Tape;
  readonly suspects: ReadonlySet<string>;
}

/** Room for the first recording, in slots. */
const FIRST_SIZE = 64;

/** Checks at once that a function can be recorded. Only what a loader has transformed may do without a scope. */
export function sourceOf(original: Callable, scope: Scope | undefined): Source {
  const text = textOf(original);
  if (isTransformed(text) || isNative(text)) return { original, scope };
  prepareTwin(original, scope ?? {})();
  return { original, scope: scope ?? {} };
}

function readOutputs(result: unknown): Float64Array {
  if (typeof result === "number") return Float64Array.of(result);
  if (typeof (result as PromiseLike<unknown> | undefined)?.then === "function") {
    throw new TypeError("The differentiated function returned a promise. Only a synchronous function can be recorded.");
  }
  const strange = !isList(result) ? [result] : Array.isArray(result) ? result.filter((y) => typeof y !== "number") : [];
  if (strange.length === 0) return new Float64Array(result as ArrayLike<number>);
  throw new TypeError(
    `The differentiated function must give a number or an array of numbers, not ${describe(strange[0])}.`,
  );
}

/** The error for a recording that went another way than the plain call. */
export function lostDerivative(what: string, suspects: ReadonlySet<string>, cause?: unknown): Error {
  const reasons = suspects.size > 0 ? `The likely cause: ${[...suspects].join("; or ")}. Otherwise, look` : "Look";
  return new TypeError(
    `differentiate lost track of a number that depends on the variables: ${what}. ${reasons} for a getter, an ` +
      "iterator or a callback in code that is not transformed, for a number that is used as a key, a length or text, " +
      "or for an entry of scope that is no longer what the function itself sees.",
    { cause },
  );
}

/** A function of a point, whose first entries are variables and whose others are data. */
export class Subject {
  private size = FIRST_SIZE;

  constructor(
    private readonly source: Source,
    readonly variables: number,
    private readonly caller: Caller,
  ) {}

  /** The plain function's values. */
  values(point: Float64Array): Float64Array {
    return readOutputs(this.caller(this.source.original, point));
  }

  /** Call this only where the plain function is known not to throw. */
  record(point: Float64Array, script: Script = (call, inputs) => call(inputs)): Recording {
    const trace = new Trace(point, this.size);
    const callees = new Callees(trace, this.source.scope);
    const shared = link();
    const outer = shared[RECORDER];
    shared[RECORDER] = new Recorder(trace, callees);
    try {
      const callee = callees.standIn(this.source.original, "differentiate");
      const call = (inputs: Float64Array) => readOutputs(this.caller(callee, inputs));
      const inputs = point.map((_, j) => trace.input(j));
      const outputs = computingWith(trace.applyOrBranch, () => script(call, inputs, trace));
      if (trace.failure) throw trace.failure;
      const program = trace.finish(this.variables, outputs);
      this.size = Math.max(FIRST_SIZE, Math.ceil(1.25 * trace.size));
      return { tape: new Tape(program), suspects: trace.suspects };
    } catch (error) {
      throw (
        trace.failure ??
        lostDerivative(`only while it was recorded, the function threw "${error}"`, trace.suspects, error)
      );
    } finally {
      shared[RECORDER] = outer;
      trace.close();
    }
  }
}
