import { type Apply, evaluate, OPERATIONS } from "@arcopt/core/operations";
import type { Node } from "./graph.js";

/** A node of a formula's graph, or a plain number. */
export type Value = Node | number;

/**
 * Short names for the primitive operations. A function that is written in these alone, with `select` in place of every
 * branch, works on numbers, in formulas and in differentiated code alike.
 */
export class Algebra {
  readonly at: Apply<Value>;

  constructor(at: Apply<Node> | Apply<number>) {
    this.at = at as Apply<Value>;
  }

  add(a: Value, b: Value): Value {
    return this.at("add", a, b);
  }

  sub(a: Value, b: Value): Value {
    return this.at("subtract", a, b);
  }

  mul(a: Value, b: Value): Value {
    return this.at("multiply", a, b);
  }

  div(a: Value, b: Value): Value {
    return this.at("divide", a, b);
  }

  neg(a: Value): Value {
    return this.at("negate", a);
  }

  log(a: Value): Value {
    return this.at("log", a);
  }

  /** `log(1 - p)` */
  logRest(p: Value): Value {
    return this.at("log1p", this.neg(p));
  }

  /** A product with a logarithm, in which `0 * log(0)` is 0. */
  weigh(factor: Value, logarithm: Value): Value {
    return this.at("weigh", factor, logarithm);
  }

  /** 1 or 0, or NaN if either side is. */
  less(a: Value, b: Value): Value {
    return this.at("less", a, b);
  }

  unequal(a: Value, b: Value): Value {
    return this.add(this.less(a, b), this.less(b, a));
  }

  /** `yes` unless the test is 0, and NaN if the test is NaN. The other branch has no say, even in derivatives. */
  select(test: Value, yes: Value, no: Value): Value {
    return this.at("select", test, yes, no);
  }

  /** `x`, or NaN unless it is above zero. */
  positive(x: Value): Value {
    return this.select(this.less(0, x), x, NaN);
  }

  /** `x`, or NaN if it is below zero. */
  nonnegative(x: Value): Value {
    return this.select(this.less(x, 0), NaN, x);
  }
}

/** The same on plain numbers, without the cost of looking up the commonest operations by name. */
export class NumberAlgebra extends Algebra {
  constructor() {
    super(evaluate);
  }

  override add(a: number, b: number): number {
    return a + b;
  }

  override sub(a: number, b: number): number {
    return a - b;
  }

  override mul(a: number, b: number): number {
    return a * b;
  }

  override div(a: number, b: number): number {
    return a / b;
  }

  override less(a: number, b: number): number {
    return OPERATIONS.less(a, b);
  }

  override select(test: number, yes: number, no: number): number {
    return OPERATIONS.select(test, yes, no);
  }
}
