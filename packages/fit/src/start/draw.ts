// Draws values for the unknowns at which the formula does something on these data.
//
// A function such as exp or sin changes only while its argument is of order one, and a sum such as 1 + b·x changes its
// character only where the terms are alike in size. So each part of the formula is given an aim, such as "be 2 in row
// 17", which is passed down through the operations until it fixes a parameter. No units or known models enter.
import type { Operation } from "@arcopt/core/operations";
import type { Random } from "./random.js";
import { isProduct, isSum, type Node, partsOf, type Shape, valueAt } from "./shape.js";

/** What a part of the formula should come to. */
interface Aim {
  readonly row: number;
  /** Its value in that row, if that matters. */
  readonly value?: number | undefined;
  /** How much it should change across the data. This is used where a constant term can make up the value. */
  readonly sweep?: number | undefined;
  /** Whether `value` is the change across the data, and not the value in the row. */
  readonly isSweep?: boolean;
}

/** The sizes of an argument, and of its change across the data, at which a function is neither linear nor flat. */
const ARGUMENT = [0.05, 10] as const;
const SWEEP = [0.3, 100] as const;
/** The size of a term beside the others of its sum. */
const SHARE = [0.02, 20] as const;
const EXPONENT = [0.2, 8] as const;
/** Each rule below is right for most formulas but not for all, so a draw follows it this often. */
const MOSTLY = 0.75;

/** A threshold is moved off its row by up to this share of the range of the data. */
const NUDGE = 0.01;

const INVERSES: Partial<Record<Operation, (value: number) => number>> = {
  exp: (value) => Math.log(Math.abs(value)),
  expm1: Math.log1p,
  log: Math.exp,
  log1p: Math.expm1,
  log2: (value) => 2 ** value,
  log10: (value) => 10 ** value,
  sqrt: (value) => value ** 2,
  cbrt: (value) => value ** 3,
  abs: (value) => value,
};
/** Functions that have no scale of their own, so that any size of their argument will do. */
const SCALE_FREE = new Set<Operation>(["log", "log2", "log10", "sqrt", "cbrt", "abs", "sign"]);
export const PERIODIC = new Set<Operation | undefined>(["sin", "cos", "tan"]);

export class Drawing {
  private values: Float64Array = new Float64Array(0);

  /** `edges` are rows at the ends of the data, and the formula should come close to the `response` if there is one. */
  constructor(
    private readonly shape: Shape,
    private readonly linear: readonly number[],
    private readonly data: { rows: number; edges: readonly number[]; response?: Float64Array | undefined },
    private readonly random: Random,
  ) {}

  /** Fills in the unknowns that are NaN. Those that are linear are set to 1, since they will be solved for. */
  draw(kept: Float64Array): Float64Array {
    this.values = kept.slice();
    for (const k of this.linear) this.values[k] = 1;
    const row = this.anyRow();
    this.settle(this.shape.root, { row, value: this.data.response?.[row] });
    // An unknown whose part cancels out, as in x - k + k, is never reached.
    for (const k of this.values.keys()) if (Number.isNaN(this.values[k])) this.assign(k);
    return this.values;
  }

  private settle(node: Node, wish: Aim): void {
    if (!this.isOpen(node)) return;
    // A linear parameter makes up any size, so nothing that it multiplies or is added to has to.
    const isAbsorbed = node.unknowns.some((k) => this.linear.includes(k));
    const aim = isAbsorbed || !Number.isFinite(wish.value) ? { ...wish, value: undefined } : wish;
    const { operation, unknown } = node;
    if (unknown !== undefined) this.assign(unknown, aim.value);
    else if (isAbsorbed && (isSum(operation) || isProduct(operation) || operation === "divide")) {
      for (const part of this.openParts(partsOf(node))) this.settle(part, { row: this.anyRow() });
    } else if (isSum(operation)) this.settleSum(partsOf(node), aim);
    else if (isProduct(operation) || operation === "divide") this.settleProduct(partsOf(node), aim);
    else if (operation === "pow") this.settlePower(node.operands[0], node.operands[1], aim);
    else if (node.operands.length === 1) this.settleFunction(node, aim);
    else this.settleTogether(node, aim);
  }

  private assign(k: number, wanted = this.random.signed(ARGUMENT)): void {
    const { lower, upper } = this.shape.unknowns[k];
    const inside = [wanted, -wanted].find((value) => value > lower && value < upper);
    const across = lower + this.random.uniform() * (upper - lower);
    const beyond = Number.isFinite(lower) ? lower + Math.abs(wanted) : upper - Math.abs(wanted);
    this.values[k] = inside ?? (Number.isFinite(across) ? across : beyond);
  }

  /** The terms that vary come first, each about as large as the sum. The last one makes up the aim. */
  private settleSum(terms: Map<Node, number>, aim: Aim): void {
    const { random } = this;
    const rest = (row: number) => this.total(terms, (term) => valueAt(term, row, this.values));
    const open = this.openParts(terms);
    const hasConstant = open.some(({ variesByRow }) => !variesByRow);
    for (const term of open) {
      const sign = terms.get(term) as number;
      const row = this.anyRow();
      if (term === open.at(-1) && aim.value !== undefined && !aim.isSweep) {
        this.settle(term, { ...aim, value: (aim.value - rest(aim.row)) / sign });
      } else if (term.variesByRow && (aim.isSweep || (hasConstant && aim.sweep !== undefined))) {
        this.settle(term, { row, value: aim.isSweep ? aim.value : aim.sweep, isSweep: true });
      } else if (!term.variesByRow && random.chance(MOSTLY) && this.sweepOf(rest) !== 0) {
        // A constant beside a column is a place on its axis, among the data or not far outside them.
        const beyond = random.chance(MOSTLY) ? 0 : random.signed(ARGUMENT) * this.sweepOf(rest);
        this.settle(term, { row, value: (beyond - rest(row)) / sign });
      } else {
        const size = (aim.value ?? rest(row)) * random.size(SHARE) * (random.chance(MOSTLY) ? 1 : -1);
        const isSweep = term.variesByRow && hasConstant && random.chance(0.5);
        this.settle(term, { row, value: size || undefined, isSweep });
      }
    }
  }

  /** All factors but the last go their own way. The last, a bare parameter if there is one, makes up the aim. */
  private settleProduct(factors: Map<Node, number>, aim: Aim): void {
    const open = this.openParts(factors);
    const last = open.pop();
    if (!last) return;
    // An amplitude that recurs inside the other factors, as in K / (1 + K·u), is needed first. They are of order one.
    const recurs = open.some(({ unknowns }) => unknowns.includes(last.unknown ?? -1));
    if (recurs && aim.value && this.random.chance(MOSTLY)) {
      this.settle(last, {
        row: aim.row,
        value: (aim.value * this.random.size(SHARE)) ** (1 / (factors.get(last) as number)),
      });
    }
    for (const factor of open) this.settle(factor, { row: this.anyRow() });
    if (aim.value === undefined && last.variesByRow) {
      this.settle(last, { row: aim.row });
      return;
    }
    const power = factors.get(last) as number;
    const others = (row: number) => {
      let product = 1;
      for (const [factor, count] of factors) if (factor !== last) product *= valueAt(factor, row, this.values) ** count;
      return product;
    };
    const root = (value: number) => (power % 2 === 0 ? 1 : Math.sign(value)) * Math.abs(value) ** (1 / power);
    const { row, value = this.random.signed(ARGUMENT), sweep } = aim;
    const isSweep = aim.isSweep && aim.value !== undefined;
    const divisor = isSweep && !last.variesByRow ? this.sweepOf(others) : others(row);
    this.settle(last, {
      row,
      value: root(value / divisor),
      sweep: sweep && root(sweep / divisor),
      isSweep: isSweep && last.variesByRow,
    });
  }

  private settlePower(base: Node, exponent: Node, aim: Aim): void {
    const { random } = this;
    const { row } = aim;
    const wanted = aim.isSweep ? undefined : aim.value;
    if (!exponent.variesByRow && (base.variesByRow || this.isOpen(base))) {
      this.settle(exponent, { row, value: random.size(EXPONENT) * (random.chance(MOSTLY) ? 1 : -1) });
      const power = valueAt(exponent, row, this.values);
      this.settle(base, { row, value: wanted && Math.abs(wanted) ** (1 / power) });
      return;
    }
    // Otherwise it is exp(exponent · log(base)).
    const { value = random.signed(ARGUMENT), sweep } = this.argumentAim("exp", exponent, aim);
    if (this.isOpen(base)) {
      this.settle(exponent, { row });
      const power = random.chance(0.5) ? this.sweepOf((at) => valueAt(exponent, at, this.values)) : 0;
      this.settle(base, { row, value: Math.exp(value / (power || valueAt(exponent, row, this.values))) });
      return;
    }
    const logarithm = Math.log(Math.abs(valueAt(base, row, this.values)));
    this.settle(exponent, { row, value: value / logarithm, sweep: sweep && sweep / logarithm });
  }

  private settleFunction({ operation, operands: [argument] }: Node, aim: Aim): void {
    this.settle(argument, this.argumentAim(operation as Operation, argument, aim));
  }

  private argumentAim(operation: Operation, { variesByRow, points }: Node, { row, value, isSweep }: Aim): Aim {
    const { random } = this;
    if (PERIODIC.has(operation) && variesByRow) {
      // Half a cycle from one point to the next is the most that evenly spaced data can show.
      const sweep = random.size([1, Math.PI * (points - 1)]);
      return { row, value: sweep, isSweep: true };
    }
    const sweep = random.signed(SWEEP);
    const obeys = value !== undefined && !isSweep && (!variesByRow || random.chance(MOSTLY));
    const inverse = obeys ? INVERSES[operation]?.(value) : undefined;
    if (inverse !== undefined && Number.isFinite(inverse)) return { row, value: inverse, sweep };
    return SCALE_FREE.has(operation) ? { row } : { row, value: random.signed(ARGUMENT), sweep };
  }

  /** A comparison, a maximum and their like change where their operands meet. */
  private settleTogether({ operation, operands }: Node, aim: Aim): void {
    if (operation === "select") {
      const [test, yes, no] = operands;
      if (test.variesByRow) this.settle(test, { row: this.anyRow() });
      for (const branch of [yes, no]) this.settle(branch, aim);
      return;
    }
    const row = this.anyRow();
    const leader = operands.find((operand) => !this.isOpen(operand)) ?? operands[0];
    this.settle(leader, { row });
    // A threshold that lies exactly on a row would put the start on a kink.
    const valueIn = (at: number) => valueAt(leader, at, this.values);
    const value = valueIn(row) + NUDGE * (this.random.uniform() - 0.5) * this.sweepOf(valueIn);
    const sweep = this.random.signed(SWEEP) * (Math.abs(value) || 1);
    for (const operand of operands) this.settle(operand, { row, value, sweep });
  }

  private isOpen({ unknowns }: Node): boolean {
    return unknowns.some((k) => Number.isNaN(this.values[k]));
  }

  /** The parts that are still to be settled: first those that vary by row, and last the bare parameters. */
  private openParts(parts: Map<Node, number>): Node[] {
    const rank = ({ variesByRow, unknown }: Node) => (variesByRow ? 0 : unknown === undefined ? 1 : 2);
    const open = [...parts.keys()].filter((part) => this.isOpen(part) && parts.get(part) !== 0);
    return open.sort((first, second) => rank(first) - rank(second));
  }

  /** The sum of the terms that are settled. */
  private total(terms: Map<Node, number>, value: (term: Node) => number): number {
    let sum = 0;
    for (const [term, sign] of terms) if (!this.isOpen(term)) sum += sign * value(term);
    return sum;
  }

  /** How much a quantity changes across the data. */
  private sweepOf(quantity: (row: number) => number): number {
    const values = [...this.data.edges, this.anyRow()].map(quantity).filter(Number.isFinite);
    return Math.max(...values) - Math.min(...values);
  }

  private anyRow(): number {
    return this.random.index(this.data.rows);
  }
}
