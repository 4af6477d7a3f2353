// Stand-ins for the other built-in functions. Most only move numbers about, and need none. These call back, compare or
// round what they are given.
import { isList } from "@arcopt/core";
import { Relation } from "../tape/program.js";
import type { Callable } from "./mathematics.js";
import type { Trace } from "./trace.js";

/** One call that is about to be made. */
export interface Call {
  readonly trace: Trace;
  readonly site: string;
  /** What to call in place of a callback. Anything else passes through. */
  standIn<T>(callback: T): T;
  /** Says that a function made during the recording is safe to call. */
  trust(made: Callable): Callable;
}

type Wrap = (original: Callable, call: Call) => Callable;

/** Whether this is a typed array that cannot hold a double, or the class of such arrays. */
const isNarrow = (kind: unknown) => ((kind as Partial<Float64Array> | undefined)?.BYTES_PER_ELEMENT ?? 8) < 8;

/** Refuses to let a handle into a typed array that would round it. */
export function checkStore(trace: Trace, target: unknown, site: string): void {
  const kind = ArrayBuffer.isView(target) ? target.constructor : target;
  if (typeof kind !== "function" || !isNarrow(kind)) return;
  trace.fail(
    new TypeError(
      `${site} puts a number that depends on the variables into a ${kind.name}, where it would lose its derivative. ` +
        "Use a Float64Array, or round the number first with Math.trunc.",
    ),
  );
}

/** Checks what is about to go into `target`: numbers, lists of them, and the results of callbacks. */
function storing(target: unknown, values: unknown[], { trace, site, standIn }: Call): unknown[] {
  if (!isNarrow(target)) return values.map(standIn);
  const check = (value: unknown) => {
    if (trace.isHandle(value)) checkStore(trace, target, site);
    return value;
  };
  return values.map((value, k) => {
    if (typeof value === "function") return (...given: unknown[]) => check(standIn(value)(...given));
    if (isList(value) && !values.slice(k).some((later) => typeof later === "function")) Array.from(value, check);
    return check(value);
  });
}

const calling: Wrap = (original, { standIn }) =>
  function (...values) {
    if (values.length > 0) values[0] = standIn(values[0]);
    return original.apply(this, values);
  };

const mapping: Wrap = (original, call) =>
  function (...values) {
    return original.apply(this, storing(this, values, call));
  };

const filling: Wrap = (original, call) =>
  function (...values) {
    return original.apply(this, isNarrow(this) ? storing(this, values, call) : values);
  };

const testing: Wrap = (original, { trace, site, standIn }) =>
  function (test, receiver) {
    const callback = standIn(test);
    return original.call(this, (...values: unknown[]) => trace.truth(callback.apply(receiver, values), site));
  };

const sorting: Wrap = (original, { trace, site, standIn }) => {
  const sign = (a: number, b: number) =>
    trace.compare(a, b, Relation.Less) ? -1 : Number(trace.compare(a, b, Relation.Greater));
  // With no comparator, an ordinary array is sorted as text. That order can be vouched for only at these very values.
  const text = (x: number) =>
    String(trace.isHandle(x) && trace.equals(x, trace.valueOf(x), site) ? trace.valueOf(x) : x);
  const byText = (a: number, b: number) => (text(a) < text(b) ? -1 : Number(text(a) > text(b)));
  return function (comparator) {
    if (comparator === undefined) return original.call(this, ArrayBuffer.isView(this) ? sign : byText);
    const callback = standIn(comparator);
    return original.call(this, (a: unknown, b: unknown) => sign(+callback(a, b), 0));
  };
};

/** Searches a copy in which whatever equals the sought number is `true`. */
const searching: Wrap = (original, { trace, site }) =>
  function (sought, ...rest) {
    if (typeof sought !== "number" || !isList(this)) return original.call(this, sought, ...rest);
    const findsNaN = original.name === "includes" && Number.isNaN(sought);
    const matches = (x: number) => (findsNaN ? trace.compare(x, x, Relation.Unordered) : trace.equals(x, sought, site));
    const found = Array.from(this, (x) => typeof x === "number" && matches(x));
    return (found[original.name as "indexOf"] as Callable)(true, ...rest);
  };

const formatting: Wrap = (original, { trace, site }) =>
  function (...values) {
    if (trace.isHandle(this)) trace.suspect(`${site} rounds a number that depends on the variables to text`);
    return original.apply(this, values);
  };

/** For `call` and `apply`, whose receiver is the function that is really called. */
const forwarding: Wrap = (original, { standIn }) =>
  function (...values) {
    return original.apply(standIn(this), values);
  };

const binding: Wrap = (original, call) =>
  function (...values) {
    return call.trust(forwarding(original, call).apply(this, values));
  };

const constructing: Wrap = (original, call) =>
  new Proxy(original, { construct: (kind, values) => Reflect.construct(kind, storing(kind, values, call)) });

const BY_NAME: readonly (readonly [Wrap, string])[] = [
  [calling, "forEach reduce reduceRight flatMap"],
  [mapping, "map from groupBy"],
  [filling, "set fill of with"],
  [testing, "filter find findIndex findLast findLastIndex some every"],
  [sorting, "sort toSorted"],
  [searching, "includes indexOf lastIndexOf"],
  [formatting, "toFixed toPrecision toExponential toLocaleString"],
  [forwarding, "call apply"],
  [binding, "bind"],
];

/** How to wrap a built-in function, or `undefined` if it can be called as it is. */
export function wrapOf(original: Callable): Wrap | undefined {
  if (isNarrow(original)) return constructing;
  if (original === Reflect.apply || original === Reflect.construct) return calling;
  return BY_NAME.find(([, names]) => names.split(" ").includes(original.name))?.[0];
}
