// Decides what to call in place of each function that recording code calls. No handle may reach code that would take
// it for the number that it looks like.
import { type Callable, mathematical } from "./mathematics.js";
import { wrapOf } from "./natives.js";
import { isNative, isTransformed, NoTwin, prepareTwin, type Scope, textOf } from "./source.js";
import type { Trace } from "./trace.js";

/** A stand-in, or one that is made for each call because it must be able to say where that was. */
type Entry = Callable | { at(site: string): Callable };

/** Closures that are made in a loop would fill the memory if all were remembered. */
const MOST_REMEMBERED = 4096;
/** How many values are searched for a handle before a call. One that is missed shows in the function's result. */
const MOST_SEARCHED = 200;

/** arcopt's special functions and densities carry this mark. They do all their arithmetic through the table. */
const OWN_FUNCTION = /* @__PURE__ */ Symbol.for("arcopt.operations");

/** The function that each differentiated function, and its member `f`, was made from. */
export const originals = /* @__PURE__ */ new WeakMap<object, { original: Callable; scope: Scope | undefined }>();

const isConsole = (callee: Callable) =>
  (console as unknown as Scope)[String(callee.name).replace("bound ", "")] === callee;

export class Callees {
  private readonly entries = new Map<Callable, Entry>();
  private readonly twins = new Map<Callable, Callable | NoTwin>();

  /** Without a scope, code that is not transformed is left to run as it is wherever it can be. */
  constructor(
    private readonly trace: Trace,
    private readonly scope: Scope | undefined,
  ) {}

  standIn<T>(callee: T, site: string): T {
    if (typeof callee !== "function") return callee;
    const entry =
      this.entries.get(callee as Callable) ?? this.remember(callee as Callable, this.entryOf(callee as Callable));
    return (typeof entry === "function" ? entry : entry.at(site)) as T;
  }

  /** The recording twin of a function or class that was not transformed, if one can be made. */
  twinOf(original: unknown): Callable | undefined {
    if (typeof original !== "function" || !this.scope) return undefined;
    const text = textOf(original as Callable);
    if (!isTransformed(text) && !isNative(text)) this.attemptTwin(original as Callable);
    return this.knownTwinOf(original);
  }

  knownTwinOf(original: unknown): Callable | undefined {
    const twin = this.twins.get(original as Callable);
    return twin instanceof NoTwin ? undefined : twin;
  }

  private remember(callee: Callable, entry: Entry): Entry {
    if (this.entries.size === MOST_REMEMBERED) this.entries.clear();
    this.entries.set(callee, entry);
    return entry;
  }

  private entryOf(callee: Callable): Entry {
    const { trace } = this;
    const maker = mathematical(callee);
    if (maker) return maker.length === 1 ? maker(trace, "") : { at: (site) => maker(trace, site) };
    const text = textOf(callee);
    if (isTransformed(text) || OWN_FUNCTION in callee) return callee;
    const inner = originals.get(callee);
    if (inner) return { at: (site) => new Callees(trace, inner.scope).standIn(inner.original, site) };
    // The plain call has already logged the true numbers.
    if (isConsole(callee)) return () => {};
    // Node writes this built-in function in JavaScript.
    if (callee === globalThis.structuredClone) return callee;
    if (!isNative(text)) return { at: (site) => this.foreign(callee, site) };
    if (callee.name.startsWith("bound ")) return { at: (site) => this.unseen(callee, site) };
    const wrap = wrapOf(callee);
    const trust = (made: Callable) => this.remember(made, made) as Callable;
    if (!wrap) return callee;
    return { at: (site) => wrap(callee, { trace, site, trust, standIn: (inner) => this.standIn(inner, site) }) };
  }

  private attemptTwin(original: Callable): Callable | NoTwin {
    let twin = this.twins.get(original);
    try {
      twin ??= prepareTwin(original, this.scope ?? {})();
    } catch (error) {
      if (!(error instanceof NoTwin)) throw error;
      twin = error;
    }
    this.twins.set(original, twin);
    return twin;
  }

  /** A function that was not transformed gives way to its twin. If it has none, it may be called only with plain numbers. */
  private foreign(callee: Callable, site: string): Callable {
    const choose = (values: unknown[]) => {
      const hasHandle = () => this.holdsHandle(values);
      const mayNeedTwin = this.scope || values.slice(1).some((value) => typeof value === "function") || hasHandle();
      const twin = mayNeedTwin ? this.attemptTwin(callee) : undefined;
      if (typeof twin === "function") return twin;
      if (twin && hasHandle()) {
        const what = `${site} passes a number that depends on the variables to code that is not transformed.`;
        this.trace.fail(new TypeError(`${what} ${twin.message}`));
      }
      return this.unseen(callee, site);
    };
    return function (...values) {
      const chosen = choose([this, ...values]);
      return new.target ? Reflect.construct(chosen, values) : chosen.apply(this, values);
    };
  }

  private unseen(callee: Callable, site: string): Callable {
    this.trace.suspect(`${site} calls code that ${isNative(textOf(callee)) ? "may not be" : "is not"} transformed`);
    return callee;
  }

  private holdsHandle(values: readonly unknown[]): boolean {
    const queue = [...values];
    for (let k = 0; k < queue.length; k++) {
      const value = queue[k];
      if (this.trace.isHandle(value)) return true;
      if (typeof value !== "object" || value === null) continue;
      for (const part of partsOf(value)) {
        if (queue.length >= MOST_SEARCHED) break;
        queue.push(part);
      }
    }
    return false;
  }
}

/** What an object holds, found without running any of its getters. */
function partsOf(value: object): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Float64Array) return value;
  if (value instanceof Map || value instanceof Set) return value.values();
  if (ArrayBuffer.isView(value)) return [];
  const keys = Object.keys(value).slice(0, MOST_SEARCHED);
  return keys.map((key) => Object.getOwnPropertyDescriptor(value, key)?.value);
}
