// Stand-ins for the built-in functions that compute with numbers.
import { OPERATIONS, type Operation } from "@arcopt/core/operations";
import { Relation } from "../tape/program.js";
import type { Trace } from "./trace.js";

// biome-ignore lint/suspicious/noExplicitAny: a stand-in takes whatever the user's code passes
export type Callable = (this: any, ...values: any[]) => any;

/** Makes the stand-in for one recording. `site` names the call that is being made. */
type Maker = (trace: Trace, site: string) => Callable;

const isFiniteNumber = (trace: Trace, x: number) =>
  trace.compare(x, Infinity, Relation.Less) && trace.compare(x, -Infinity, Relation.Greater);

const isWhole = (trace: Trace, x: number, site: string) =>
  isFiniteNumber(trace, x) && trace.equals(x, trace.stepwise("round", x), site);

/** For a test that is false of whatever is no number. */
const ofNumbers =
  (test: (trace: Trace, x: number, site: string) => boolean): Maker =>
  (trace, site) =>
  (x) =>
    typeof x === "number" && test(trace, x, site);

/** For a function that drops the fractions of its arguments. */
const ofWholes =
  (original: Callable): Maker =>
  (trace) =>
  (...values) =>
    original(...values.map((x) => (trace.isHandle(x) ? trace.stepwise("trunc", x) : x)));

const folded = (trace: Trace, operation: Operation, values: number[]) =>
  values.map(Number).reduce((a, b) => trace.apply(operation, a, b));

function makers(): Map<unknown, Maker> {
  const table = new Map<unknown, Maker>();
  for (const name of Object.keys(OPERATIONS) as (Operation & keyof Math)[]) {
    if (name in Math) table.set(Math[name], (trace) => (x) => trace.apply(name, +x));
  }
  for (const name of ["floor", "ceil", "round", "trunc", "sign"] as const) {
    table.set(Math[name], (trace) => (x) => trace.stepwise(name, +x));
  }
  for (const name of ["max", "min"] as const) {
    table.set(
      Math[name],
      (trace) =>
        (...values) =>
          values.length > 0 ? folded(trace, name, values) : Math[name](),
    );
  }
  table.set(Math.hypot, (trace) => (...values) => {
    if (values.length < 2) return trace.apply("abs", values.length === 1 ? +values[0] : 0);
    const length = folded(trace, "hypot", values);
    return values.length === 2 ? length : trace.roundedAs(Math.hypot, values.map(Number), length);
  });
  table.set(Math.pow, (trace) => (a, b) => trace.power(+a, +b));
  table.set(Math.atan2, (trace) => (a, b) => trace.apply("atan2", +a, +b));
  table.set(Math.fround, (trace) => (x) => trace.roundedAs(Math.fround, [+x], +x));
  for (const original of [Math.imul, Math.clz32, parseInt]) table.set(original, ofWholes(original));

  table.set(Number.isFinite, ofNumbers(isFiniteNumber));
  table.set(Number.isInteger, ofNumbers(isWhole));
  table.set(
    Number.isSafeInteger,
    ofNumbers((trace, x, site) => isWhole(trace, x, site) && Number.isSafeInteger(trace.valueOf(x))),
  );
  table.set(
    Number.isNaN,
    ofNumbers((trace, x) => trace.compare(x, x, Relation.Unordered)),
  );
  const { isFinite: isFiniteOnceConverted, isNaN: isNaNOnceConverted } = globalThis;
  table.set(isFiniteOnceConverted, (trace) => (x) => isFiniteNumber(trace, +x));
  table.set(isNaNOnceConverted, (trace) => (x) => trace.compare(+x, +x, Relation.Unordered));
  table.set(Boolean, (trace, site) => (x) => trace.truth(x, site));
  table.set(Object.is, (trace, site) => (a, b) => {
    if (typeof a !== "number" || typeof b !== "number") return Object.is(a, b);
    const mayBe = trace.equals(a, b, site) || trace.compare(a, a, Relation.Unordered);
    return mayBe && Object.is(trace.valueOf(a), trace.valueOf(b));
  });
  return table;
}

let table: Map<unknown, Maker> | undefined;

/** The maker of a stand-in for `original`, if it is one of these functions. */
export function mathematical(original: unknown): Maker | undefined {
  table ??= makers();
  return table.get(original);
}
