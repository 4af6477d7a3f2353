import { didYouMean, type Fail, quote, type Span } from "./error.js";
import { CONSTANTS, DEFINITIONS } from "./functions.js";
import type { Term } from "./syntax.js";

/** The names that a formula may use. */
export interface Scope {
  readonly names: readonly string[];
  /** Completes the sentence "… is not", as in "one of the variables". */
  readonly description: string;
  /** Whether other names are allowed too. */
  readonly open?: boolean | undefined;
}

/** `name[column]`: a parameter for each level of a column. */
export interface Lookup {
  readonly name: string;
  readonly column: string;
}

/** `column == "level"` */
export interface Comparison {
  readonly column: string;
  readonly level: string;
}

/** An operand that has no operands of its own. */
export type Leaf =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "name"; readonly name: string }
  | ({ readonly kind: "lookup" } & Lookup)
  | ({ readonly kind: "comparison" } & Comparison);

/** Finds entries by name. A letter with an accent may be one character or two; an exact match is preferred. */
export function finder<T>(entries: Iterable<readonly [string, T]>): (name: string) => T | undefined {
  const exact = new Map(entries);
  let composed: Map<string, T> | undefined;
  return (name) => {
    if (exact.has(name)) return exact.get(name);
    composed ??= new Map([...exact].map(([key, value]) => [key.normalize(), value]));
    return composed.get(name.normalize());
  };
}

/** The name of the parameter that `name[column]` has for one level. */
export function nameAt(name: string, level: string): string {
  return `${name}[${level}]`;
}

/** Decides what each name in a text stands for, and gives it one spelling: the scope's, or else its first. */
export class Names {
  private readonly known: (name: string) => string | undefined;
  private readonly families: (name: string) => string | undefined;
  private readonly others = new Map<string, string>();

  /** `hasData` says whether there are columns, without which there are no levels. */
  constructor(
    private readonly scope: Scope | undefined,
    private readonly hasData: boolean,
    private readonly fail: Fail,
  ) {
    const names = scope?.names ?? [];
    const families = names.map((name) => name.replace(/\[.*/s, ""));
    this.known = finder(names.map((name) => [name, name]));
    this.families = finder(families.map((name) => [name, name]));
  }

  name(term: Extract<Term, { kind: "name" }>): Leaf {
    const value = CONSTANTS.get(term.name) ?? (this.scope && TRUTHS.get(term.name));
    if (value !== undefined && this.known(term.name) === undefined) return { kind: "number", value };
    return { kind: "name", name: this.spelling(term.name, term) };
  }

  /** `a[group]` is a lookup if `group` can be a column. Otherwise the whole is one name, as `a[treated]` is. */
  indexed(term: Extract<Term, { kind: "indexed" }>): Leaf {
    const { name, index } = term;
    const whole = this.known(nameAt(name, index));
    if (whole !== undefined && !(this.hasData && this.known(index))) return { kind: "name", name: whole };
    if (this.hasData && (this.known(index) || !/^[\d.]*$/.test(index))) {
      return {
        kind: "lookup",
        name: this.families(name) ?? this.spelling(name, term),
        column: this.spelling(index, term),
      };
    }
    if (this.scope && !this.scope.open && this.families(name))
      return this.unknown(nameAt(name, index), this.scope, term);
    const advice = "Brackets give a parameter for each level of a column of data, as in a[group]; write x1 for x[1]";
    return this.fail(`${quote(nameAt(name, index))} has no meaning here. ${advice}`, term);
  }

  comparison(column: Term, text: Extract<Term, { kind: "text" }>): Leaf {
    if (!this.hasData || column.kind !== "name") return this.text(text);
    return { kind: "comparison", column: this.spelling(column.name, column), level: text.level };
  }

  text(where: Span): never {
    const use = 'Quoted text can only be compared with a column of data, as in group == "treated"';
    return this.fail(`${use}. Put a name with spaces between two backticks`, where);
  }

  private spelling(name: string, where: Span): string {
    const known = this.known(name);
    if (known !== undefined) return known;
    if (this.scope && !this.scope.open) this.unknown(name, this.scope, where);
    const composed = name.normalize();
    if (!this.others.has(composed)) this.others.set(composed, name);
    return this.others.get(composed) as string;
  }

  private unknown(name: string, scope: Scope, where: Span): never {
    return this.fail(`${quote(name)} is not ${scope.description}. ${hintFor(name, scope) ?? ""}`.trim(), where);
  }
}

/** R's spellings, for a comparison with a column of booleans. Without a scope they are ordinary names. */
const TRUTHS: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ["TRUE", 1],
  ["FALSE", 0],
]);

function hintFor(name: string, scope: Scope): string | undefined {
  if (name === "e") return "For Euler's number write exp(1), and for e^x write exp(x).";
  return DEFINITIONS.has(name) ? `To call the function, write ${name}(…).` : didYouMean(name, scope.names);
}
