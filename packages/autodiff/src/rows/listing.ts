import { type Apply, arityOf, evaluate, type Operation, partial } from "@arcopt/core/operations";

/** A number, or a local variable of the listing. */
export type Term = number | Local;

interface Local {
  readonly name: string;
  /** Whether it differs from row to row. */
  readonly onRows: boolean;
  readonly operation?: Operation;
  readonly operands: readonly Term[];
  /** Its derivative by each variable, as far as those are known. */
  readonly slopes: Term[];
}

/** The product of the chain rule is strict here. A row that meets zero times infinity is left to the tape. */
const INFIX: Partial<Record<Operation, string>> = { add: "+", subtract: "-", multiply: "*", chain: "*", divide: "/" };

export const textOf = (term: Term): string => (typeof term === "number" ? `(${term})` : term.name);

/** Straight-line JavaScript for a loop over rows, with its derivatives. It calls the table of operations as `table`. */
export class Listing {
  /** The statements that run before the loop, and those that run in it. */
  readonly once: string[] = [];
  readonly perRow: string[] = [];
  private readonly locals = new Map<string, Local>();

  constructor(private readonly variables: number) {}

  get size(): number {
    return this.locals.size;
  }

  /** An expression that is read as it is: the variable with the given index, or without one a cell of the row. */
  input(text: string, variable?: number): Term {
    const slopes = Array.from({ length: this.variables }, (_, j) => Number(j === variable));
    return this.declare(text, { onRows: variable === undefined, operands: [], slopes });
  }

  readonly apply: Apply<Term> = (operation, a, b = 0, c = 0) => {
    if (typeof a === "number" && typeof b === "number" && typeof c === "number") return evaluate(operation, a, b, c);
    const infix = INFIX[operation];
    if (infix === "*" && (a === 0 || b === 0)) return 0;
    if ((infix === "*" && a === 1) || (infix === "+" && a === 0)) return b;
    if ((infix === "*" && b === 1) || (infix === "+" && b === 0)) return a;
    const operands = [a, b, c].slice(0, arityOf(operation));
    const texts = operands.map(textOf);
    const onRows = operands.some((term) => typeof term !== "number" && term.onRows);
    const text = infix ? texts.join(` ${infix} `) : `table.${operation}(${texts})`;
    return this.declare(text, { onRows, operation, operands, slopes: [] });
  };

  /** The derivative of a term by variable `j`. */
  slope(term: Term, j: number): Term {
    if (typeof term === "number") return 0;
    const { operation, operands, slopes } = term;
    if (!operation) return slopes[j];
    slopes[j] ??= operands.reduce((sum: Term, operand, k) => {
      const inner = this.slope(operand, j);
      if (inner === 0) return sum;
      return this.apply("add", sum, this.apply("multiply", partial(this.apply, operation, operands, k, term), inner));
    }, 0);
    return slopes[j];
  }

  private declare(text: string, fields: Omit<Local, "name">): Local {
    let local = this.locals.get(text);
    if (!local) {
      local = { name: `v${this.locals.size}`, ...fields };
      this.locals.set(text, local);
      (local.onRows ? this.perRow : this.once).push(`const ${local.name} = ${text};`);
    }
    return local;
  }
}
