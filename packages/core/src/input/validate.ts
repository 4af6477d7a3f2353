/** A test of an option's value, and the words for what passes it. */
export interface Rule {
  readonly type: "number" | "boolean" | "function" | "object" | "string";
  readonly expected: string;
  test?(value: never): boolean;
}

const numeric = (expected: string, test: (value: number) => boolean): Rule => ({ type: "number", expected, test });
const whole = (value: number): boolean => Math.floor(value) === value;

/** The everyday rules for `checkOptions`. */
export const is = {
  finite: /* @__PURE__ */ numeric("a finite number", Number.isFinite),
  positive: /* @__PURE__ */ numeric("a positive finite number", (value) => value > 0 && value < Infinity),
  nonNegative: /* @__PURE__ */ numeric("a number of at least 0", (value) => value >= 0),
  fraction: /* @__PURE__ */ numeric("a number between 0 and 1", (value) => value > 0 && value < 1),
  aboveOne: /* @__PURE__ */ numeric("a finite number above 1", (value) => value > 1 && value < Infinity),
  count: /* @__PURE__ */ numeric("a whole number of at least 0", (value) => value >= 0 && whole(value)),
  positiveCount: /* @__PURE__ */ numeric("a whole number of at least 1", (value) => value >= 1 && whole(value)),
  boolean: { type: "boolean", expected: "true or false" } as Rule,
  callback: { type: "function", expected: "a function" } as Rule,
  /** An object with the given method. */
  part: (method = "start"): Rule => ({
    type: "object",
    expected: `an object with the method ${method}()`,
    test: (value: Record<string, unknown>) => typeof value[method] === "function",
  }),
  oneOf: (...names: string[]): Rule => ({
    type: "string",
    expected: `one of "${names.join('", "')}"`,
    test: (value: string) => names.includes(value),
  }),
};

/** A value in a few words, for an error message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return `"${value}"`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return isList(value) ? `an array of length ${value.length}` : "an object";
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** Throws a `TypeError` or a `RangeError` that names the value, unless it passes the rule. */
export function checkValue(name: string, value: unknown, rule: Rule): void {
  const typed = typeof value === rule.type && value !== null;
  if (typed && (rule.test?.(value as never) ?? true)) return;
  const Kind = typed && rule.type !== "object" ? RangeError : TypeError;
  throw new Kind(`${name} must be ${rule.expected}, not ${describe(value)}.`);
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

/** The candidate nearest to `name`, or `undefined` if none is near. */
export function suggest(name: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = 0.6;
  for (const candidate of candidates) {
    const [a, b] = [name.toLowerCase(), candidate.toLowerCase()];
    const related = Math.min(a.length, b.length) > 2 && (a.includes(b) || b.includes(a));
    const distance = (editDistance(a, b) / Math.max(a.length, b.length)) * (related ? 0.5 : 1);
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/**
 * Checks the names and values of an options object; `owner` names it in errors. A rule of `null` leaves the value to
 * the caller. `undefined` means "not given".
 */
export function checkOptions<T extends object>(owner: string, options: T, rules: Record<keyof T, Rule | null>): T {
  if (typeof options !== "object" || options === null || isList(options)) {
    throw new TypeError(`The options of ${owner} must be an object, not ${describe(options)}.`);
  }
  for (const name of Object.keys(options)) {
    const value = options[name as keyof T];
    if (value === undefined) continue;
    if (!Object.hasOwn(rules, name)) {
      const nearest = suggest(name, Object.keys(rules));
      const hint = nearest ? `Did you mean "${nearest}"?` : `There are: ${Object.keys(rules).join(", ")}.`;
      throw new TypeError(`Unknown option "${name}" of ${owner}. ${hint}`);
    }
    const rule = rules[name as keyof T];
    if (rule) checkValue(`${owner}: ${name}`, value, rule);
  }
  return options;
}

/** Copies a non-empty array of numbers that pass the rule (by default, finite). An error names the index. */
export function toVector(name: string, value: unknown, length?: number, rule: Rule = is.finite): Float64Array {
  if (!isList(value)) throw new TypeError(`${name} must be an array of numbers, not ${describe(value)}.`);
  if (length === undefined ? value.length === 0 : value.length !== length) {
    throw new RangeError(`${name} must have ${length ?? "one or more"} entries, not ${value.length}.`);
  }
  for (let i = 0; i < value.length; i++) {
    const entry = value[i];
    if (typeof entry !== "number" || rule.test?.(entry as never) === false) checkValue(`${name}[${i}]`, entry, rule);
  }
  return new Float64Array(value as ArrayLike<number>);
}
