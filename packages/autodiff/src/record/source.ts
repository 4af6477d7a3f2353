// Makes a twin that records, from the text of a function that no loader has transformed.
import { link, RECORDER } from "../link.js";
import { transformFunction } from "../transform/function.js";
import type { Callable } from "./mathematics.js";

export type Scope = Readonly<Record<string, unknown>>;

const MARK_THE_FILE =
  'begin its file with "use derivatives" and load that with node --import arcopt/register, or with arcopt/plugin in ' +
  "a bundler";

export const textOf = (original: Callable): string => Function.prototype.toString.call(original);

export const isTransformed = (text: string): boolean => text.includes(RECORDER);

export const isNative = (text: string): boolean => /\{\s*\[native code\]\s*\}\s*$/.test(text.slice(-40));

/** A browser has globals such as `length` and `name`, which a function that uses those names surely does not mean. */
function isBuiltIn(name: string): boolean {
  const value = (globalThis as Scope)[name];
  return (
    ["undefined", "NaN", "Infinity"].includes(name) ||
    (value instanceof Object && value !== globalThis) ||
    ["globalThis", "window", "self", "global"].includes(name)
  );
}

/** Thrown where a function has no twin. Its message says why, and what to do. */
export class NoTwin extends TypeError {}

/** Gives a twin what was attached to the original after its text was read, such as the methods of its prototype. */
function likeOriginal(twin: Callable, original: Callable): Callable {
  const isClass = Object.getOwnPropertyDescriptor(twin, "prototype")?.writable === false;
  if (isClass) Object.assign(twin.prototype, original.prototype);
  else if (twin.prototype) twin.prototype = original.prototype;
  return Object.assign(twin, original);
}

/** Reads the function's text and finds a value for each name in it, without compiling anything yet. */
export function prepareTwin(original: Callable, scope: Scope): () => Callable {
  const name = typeof original.name === "string" && original.name ? original.name : "the function";
  let transformed: ReturnType<typeof transformFunction>;
  try {
    transformed = transformFunction(textOf(original), name);
  } catch (cause) {
    throw new NoTwin(`The text of ${name} cannot stand alone. To differentiate it, ${MARK_THE_FILE}.`, { cause });
  }
  // An arrow function may call itself by its name, and esbuild's option keepNames wraps inner functions in a helper.
  const implied: Record<string, unknown> = { [name]: original, __name: (named: unknown) => named };
  for (const module of transformed.modules.keys()) implied[module] = scope;
  const holderOf = (free: string) =>
    [scope, implied].find((holder) => Object.hasOwn(holder, free)) ??
    (isBuiltIn(free) ? (globalThis as Scope) : undefined);
  const missing = transformed.freeNames.flatMap((free) => {
    if (Object.hasOwn(scope, free)) return [];
    return (
      transformed.modules.get(free)?.filter((member) => !Object.hasOwn(scope, member)) ?? (holderOf(free) ? [] : [free])
    );
  });
  if (missing.length > 0) {
    const [list, them] = [missing.map((free) => `"${free}"`).join(", "), missing.length > 1 ? "them" : "it"];
    throw new NoTwin(
      `differentiate cannot see ${list}, which ${name} uses. Either name ${them} in the scope, as in ` +
        `differentiate(fn, { scope: { ${[...Object.keys(scope), ...missing].join(", ")} } }), or ${MARK_THE_FILE}.`,
    );
  }
  return () => {
    const values = transformed.freeNames.map((free) => holderOf(free)?.[free]);
    try {
      return likeOriginal(transformed.instantiate(link(), values) as Callable, original);
    } catch (cause) {
      const reason =
        cause instanceof EvalError ? "this page's content security policy forbids that" : `that failed (${cause})`;
      throw new NoTwin(`differentiate must compile a copy of ${name}, but ${reason}. Instead, ${MARK_THE_FILE}.`, {
        cause,
      });
    }
  };
}
