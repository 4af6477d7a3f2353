import { describe, isList } from "@arcopt/core";
import { currentApply, evaluate } from "@arcopt/core/operations";
import { Algebra, NumberAlgebra } from "./graph/algebra.js";
import { type Definition, matchArguments } from "./language/definition.js";
import { DEFINITIONS } from "./language/functions.js";

const NUMBERS = /* @__PURE__ */ new NumberAlgebra();

/** The arguments of a call, with the members of a last object listed as named ones. */
interface Call {
  readonly values: (number | boolean)[];
  readonly labels: (string | undefined)[];
}

/** Matching is slow beside the arithmetic, so a function remembers the result for this many forms of call. */
const MAX_FORMS = 8;

/** The function of this name in formulas, as a function of numbers. */
export function plain(name: string): (...args: unknown[]) => number {
  const forms: (Call & ReturnType<typeof matchArguments>)[] = [];
  let definition: Definition | undefined;
  const compute = (...args: unknown[]) => {
    definition ??= DEFINITIONS.get(name) as Definition;
    // A function without options ignores further arguments, as those of Math do, so that it can be given to `map`.
    const call = callOf(
      name,
      definition.flags || args.length <= definition.most ? args : args.slice(0, definition.most),
    );
    let form = forms.find((known) => isAlike(known, call));
    if (form === undefined) {
      form = { ...call, ...match(name, definition, call) };
      if (forms.unshift(form) > MAX_FORMS) forms.pop();
    }
    const numbers: number[] = [];
    for (let k = 0; k < call.values.length; k++) {
      if (form.places[k] >= 0) numbers[form.places[k]] = Number(call.values[k]);
    }
    const apply = currentApply();
    return definition.build(apply === evaluate ? NUMBERS : new Algebra(apply), numbers, form.flags) as number;
  };
  // The mark tells @arcopt/autodiff that the function does its arithmetic through `currentApply`.
  return Object.defineProperties(compute, {
    name: { value: name },
    [Symbol.for("arcopt.operations")]: { value: true },
  });
}

function callOf(name: string, args: readonly unknown[]): Call {
  const last = args[args.length - 1];
  const named = args.length > 1 && typeof last === "object" && last !== null && !isList(last) ? last : undefined;
  let count = named ? args.length - 1 : args.length;
  while (count > 1 && args[count - 1] === undefined) count--;
  const call: Call = { values: [], labels: [] };
  for (let k = 0; k < count; k++) append(name, call, args[k], undefined);
  for (const label in named) {
    const value = (named as Record<string, unknown>)[label];
    if (value !== undefined) append(name, call, value, label);
  }
  return call;
}

function append(name: string, { values, labels }: Call, value: unknown, label: string | undefined): void {
  if (typeof value !== "number" && typeof value !== "boolean") {
    const which = label === undefined ? values.length + 1 : `"${label}"`;
    const advice = isList(value) ? ` For an array, write values.map((x) => ${name}(x, …)).` : "";
    throw new TypeError(`Argument ${which} of ${name} must be a number or a boolean, not ${describe(value)}.${advice}`);
  }
  values.push(value);
  labels.push(label);
}

/** Whether two calls differ in nothing but their numbers. */
function isAlike(first: Call, second: Call): boolean {
  if (first.values.length !== second.values.length) return false;
  for (let k = 0; k < first.values.length; k++) {
    const areNumbers = typeof first.values[k] === "number" && typeof second.values[k] === "number";
    if (first.labels[k] !== second.labels[k] || !(areNumbers || first.values[k] === second.values[k])) return false;
  }
  return true;
}

function match(name: string, definition: Definition, { values, labels }: Call) {
  const given = values.map((value, k) => ({
    label: labels[k],
    truth: typeof value === "boolean" ? { value, isCertain: true } : undefined,
  }));
  return matchArguments(name, definition, given, (reason) => {
    throw new TypeError(`${reason}.`);
  });
}
