import { describe, isList } from "@arcopt/core";
import { currentApply } from "@arcopt/core/operations";
import { Algebra } from "./graph/algebra.js";
import { type Argument, type Definition, matchArguments } from "./language/definition.js";
import { DEFINITIONS } from "./language/functions.js";

type Match = ReturnType<typeof matchArguments>;

/** The function of this name in formulas, as a function of numbers. */
export function plain(name: string): (...args: unknown[]) => number {
  /** Matching is slow beside the arithmetic, so its result is kept for each shape of call. */
  const matches = new Map<string, Match>();
  let definition: Definition | undefined;
  const call = (...args: unknown[]) => {
    definition ??= DEFINITIONS.get(name) as Definition;
    // A function without options ignores further arguments, as those of Math do, so that it can be given to `map`.
    const used = definition.flags ? args : args.slice(0, definition.most);
    const values: unknown[] = [];
    const labels: (string | undefined)[] = [];
    flatten(used, values, labels);
    let shape = "";
    for (let k = 0; k < values.length; k++) shape += `${labels[k] ?? ""}${symbolOf(name, values[k], labels[k] ?? k)}`;
    let match = matches.get(shape);
    if (match === undefined) {
      match = matchArguments(name, definition, argumentsOf(values, labels), refuse);
      matches.set(shape, match);
    }
    const numbers: number[] = [];
    for (let k = 0; k < values.length; k++) {
      if (match.places[k] >= 0) numbers[match.places[k]] = Number(values[k]);
    }
    return definition.build(new Algebra(currentApply()), numbers, match.flags) as number;
  };
  // The mark tells @arcopt/autodiff that the function does its arithmetic through `currentApply`.
  return Object.defineProperties(call, { name: { value: name }, [Symbol.for("arcopt.operations")]: { value: true } });
}

/** Lists the arguments, with the members of a last object as named ones. */
function flatten(args: unknown[], values: unknown[], labels: (string | undefined)[]): void {
  const last = args[args.length - 1];
  const named = args.length > 1 && typeof last === "object" && last !== null && !isList(last) ? last : undefined;
  let count = named ? args.length - 1 : args.length;
  while (count > 1 && args[count - 1] === undefined) count--;
  for (let k = 0; k < count; k++) values.push(args[k]);
  for (const label in named) {
    const value = (named as Record<string, unknown>)[label];
    if (value !== undefined) labels[values.push(value) - 1] = label;
  }
}

function symbolOf(name: string, value: unknown, place: string | number): string {
  if (typeof value === "number") return "#";
  if (typeof value === "boolean") return value ? "+" : "-";
  const which = typeof place === "string" ? `"${place}"` : place + 1;
  const advice = isList(value) ? ` For an array, write values.map((x) => ${name}(x, …)).` : "";
  throw new TypeError(`Argument ${which} of ${name} must be a number or a boolean, not ${describe(value)}.${advice}`);
}

function argumentsOf(values: unknown[], labels: (string | undefined)[]): Argument[] {
  return values.map((value, k) => ({
    label: labels[k],
    truth: typeof value === "boolean" ? { value, isCertain: true } : undefined,
  }));
}

function refuse(reason: string): never {
  throw new TypeError(`${reason}.`);
}
