// Turns the shared table of operations, whose derivatives are symbolic, into functions of numbers.
import { type Apply, arityOf, OPERATIONS, type Operation, partial } from "@arcopt/core/operations";

/** A function of an operation's operands and of its result `y`. */
export type Formula = (a: number, b: number, c: number, y: number) => number;

type Term = Formula | number;

/** A term, and its derivative by one operand. */
interface Dual {
  readonly value: Term;
  readonly slope: Term;
}

const OPERANDS: readonly Formula[] = [(a) => a, (_a, b) => b, (_a, _b, c) => c];
const RESULT: Formula = (_a, _b, _c, y) => y;

const asFormula = (term: Term): Formula => (typeof term === "number" ? () => term : term);

const compose: Apply<Term> = (operation, ...terms) => {
  const apply: (a: number, b: number, c: number) => number = OPERATIONS[operation];
  const [p, q, r] = [0, 1, 2].map((k) => asFormula(terms[k] ?? 0));
  if (arityOf(operation) === 1) return (a, b, c, y) => apply(p(a, b, c, y), 0, 0);
  return (a, b, c, y) => apply(p(a, b, c, y), q(a, b, c, y), r(a, b, c, y));
};

const composeDuals: Apply<Dual> = (operation, ...given) => {
  const duals = given.map((dual = 0) => (typeof dual === "number" ? { value: dual, slope: 0 } : dual));
  const operands = duals.map(({ value }) => value);
  const value = compose(operation, operands[0], operands[1], operands[2]);
  let slope: Term = 0;
  for (const [k, dual] of duals.entries()) {
    if (dual.slope === 0) continue;
    const outer = partial(compose, operation, operands, k, value);
    const share = dual.slope === 1 ? outer : compose("chain", outer, dual.slope);
    slope = slope === 0 ? share : compose("add", slope, share);
  }
  return { value, slope };
};

/** One operation of the table. Its derivatives are put together when they are first asked for. */
export class Rule {
  readonly value: (a: number, b: number, c: number) => number;
  readonly arity: number;
  private readonly firsts: Formula[] = [];
  private readonly seconds: Formula[] = [];

  constructor(readonly operation: Operation) {
    this.value = OPERATIONS[operation];
    this.arity = arityOf(operation);
  }

  /** The derivative by operand `i`. */
  first(i: number): Formula {
    this.firsts[i] ??= asFormula(partial<Term>(compose, this.operation, OPERANDS, i, RESULT));
    return this.firsts[i];
  }

  /** The derivative by operands `i` and `j`. */
  second(i: number, j: number): Formula {
    this.seconds[3 * i + j] ??= this.differentiateTwice(i, j);
    return this.seconds[3 * i + j];
  }

  private differentiateTwice(i: number, j: number): Formula {
    const operands = OPERANDS.map((value, k) => ({ value, slope: Number(k === j) }));
    const first = partial<Dual>(composeDuals, this.operation, operands, i, { value: RESULT, slope: this.first(j) });
    return asFormula(typeof first === "number" ? 0 : first.slope);
  }
}

/** What an instruction of a tape does. The everyday operations have cases of their own in the loops, for speed. */
export enum Code {
  /** In a program, this adds its operands times two constants, and stands for `Subtract` and `Scale` too. */
  Add,
  Subtract,
  Multiply,
  Divide,
  Exp,
  Log,
  Sqrt,
  Abs,
  Max,
  Min,
  /** Carries the first two operands of a `Wide` instruction, which follows it. */
  Pair,
  /** Takes its value from a function of any number of operands: see `WideCall`. */
  Wide,
  /** These three occur only in a draft. `Scale` multiplies by a finite constant. */
  Scale,
  Constant,
  Input,
  /** This code plus `k` stands for the `k`th operation of the table. */
  Table,
}

/** The operations that have codes of their own, in the order of those. */
const OWN: readonly Operation[] = ["add", "subtract", "multiply", "divide", "exp", "log", "sqrt", "abs", "max", "min"];

export interface InstructionSet {
  /** The rule of each code that has one. */
  readonly rules: readonly Rule[];
  /** The quickest code for each operation. */
  readonly codes: Readonly<Record<Operation, number>>;
  /** For each code that has a rule, the code that does the same through the table. */
  readonly general: readonly number[];
}

let instructions: InstructionSet | undefined;

export function instructionSet(): InstructionSet {
  if (instructions) return instructions;
  const names = Object.keys(OPERATIONS) as Operation[];
  const rules: Rule[] = [];
  for (const [code, name] of OWN.entries()) rules[code] = new Rule(name);
  for (const [k, name] of names.entries()) rules[Code.Table + k] = new Rule(name);
  const codeOf = (name: Operation) => (OWN.includes(name) ? OWN.indexOf(name) : Code.Table + names.indexOf(name));
  instructions = {
    rules,
    codes: Object.fromEntries(names.map((name) => [name, codeOf(name)])) as Record<Operation, number>,
    general: rules.map(({ operation }) => Code.Table + names.indexOf(operation)),
  };
  return instructions;
}
