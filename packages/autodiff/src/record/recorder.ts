import { Relation } from "../tape/program.js";
import type { Callees } from "./callees.js";
import { checkStore } from "./natives.js";
import type { Trace } from "./trace.js";

// biome-ignore lint/suspicious/noExplicitAny: the operands are whatever the user's code computes with
type Value = any;

const isObject = (value: Value): boolean =>
  (typeof value === "object" && value !== null) || typeof value === "function";

/** The language's conversion of an object to a primitive, whose result may be a handle. */
function primitive(value: Value, hint: "default" | "number" = "number"): Value {
  if (!isObject(value)) return value;
  if (value[Symbol.toPrimitive]) return value[Symbol.toPrimitive](hint);
  const own = value.valueOf?.();
  return isObject(own) ? value.toString() : own;
}

const areNumbers = (a: Value, b: Value): boolean => typeof a === "number" && typeof b === "number";

/**
 * What transformed code calls in place of the language's operators. Each method converts its operands as the operator
 * does, and leaves to the operator itself whatever is not arithmetic on numbers.
 */
export class Recorder {
  constructor(
    private readonly trace: Trace,
    private readonly callees: Callees,
  ) {}

  add(a: Value, b: Value): Value {
    if (areNumbers(a, b)) return this.trace.add(a, b);
    const [p, q] = [primitive(a, "default"), primitive(b, "default")];
    return typeof p === "string" || typeof q === "string" || typeof p === "bigint" ? p + q : this.trace.add(+p, +q);
  }

  subtract(a: Value, b: Value): Value {
    return typeof a === "bigint" ? a - b : this.trace.subtract(+a, +b);
  }

  multiply(a: Value, b: Value): Value {
    return typeof a === "bigint" ? a * b : this.trace.multiply(+a, +b);
  }

  divide(a: Value, b: Value): Value {
    return typeof a === "bigint" ? a / b : this.trace.divide(+a, +b);
  }

  power(a: Value, b: Value): Value {
    return typeof a === "bigint" ? a ** b : this.trace.power(+a, +b);
  }

  remainder(a: Value, b: Value): Value {
    if (typeof a === "bigint") return a % b;
    const { trace } = this;
    const [p, q] = [+a, +b];
    if (!trace.isHandle(p) && !trace.isHandle(q)) return p % q;
    const times = trace.stepwise("trunc", trace.divide(p, q));
    return trace.roundedAs((u, v) => u % v, [p, q], times === 0 ? p : trace.subtract(p, trace.multiply(q, times)));
  }

  negate(a: Value): Value {
    return typeof a === "bigint" ? -a : this.trace.multiply(+a, -1);
  }

  numeric(a: Value): Value {
    return typeof a === "bigint" ? a : +a;
  }

  step(a: Value, by: number): Value {
    return typeof a === "bigint" ? a + BigInt(by) : this.trace.add(+a, by);
  }

  /** An operand of an operator on bits, which drops its fraction. */
  whole(a: Value): Value {
    return typeof a === "bigint" ? a : this.trace.stepwise("trunc", +a);
  }

  less(a: Value, b: Value): boolean {
    return this.order(a, b, Relation.Less);
  }

  atMost(a: Value, b: Value): boolean {
    return this.order(a, b, Relation.Less | Relation.Equal);
  }

  greater(a: Value, b: Value): boolean {
    return this.order(a, b, Relation.Greater);
  }

  atLeast(a: Value, b: Value): boolean {
    return this.order(a, b, Relation.Greater | Relation.Equal);
  }

  /** `===` */
  same(a: Value, b: Value, site: string): boolean {
    return areNumbers(a, b) ? this.trace.equals(a, b, site) : a === b;
  }

  /** `==` */
  alike(a: Value, b: Value, site: string): boolean {
    const hasHandle = this.trace.isHandle(a) || this.trace.isHandle(b);
    // biome-ignore lint/suspicious/noDoubleEquals: this is that operator
    return hasHandle && a != null && b != null ? this.trace.equals(Number(a), Number(b), site) : a == b;
  }

  truth(a: Value, site: string): boolean {
    return this.trace.truth(a, site);
  }

  /** A whole number is an index. Any other handle is as good a key as its value, for storing and finding again. */
  key(key: Value, site: string): Value {
    if (!this.trace.isHandle(key)) return key;
    const value = this.trace.valueOf(key);
    if (Number.isInteger(value) && this.trace.equals(key, value, site)) return value;
    this.trace.suspect(`${site} uses a number that depends on the variables as a key`);
    return key;
  }

  /** A value on its way into an element of `target`. */
  stored(target: Value, value: Value, site: string): Value {
    if (this.trace.isHandle(value)) checkStore(this.trace, target, site);
    return value;
  }

  callee(callee: Value, site: string): Value {
    return this.callees.standIn(callee, site);
  }

  baseClass(base: Value): Value {
    return this.callees.twinOf(base) ?? base;
  }

  isInstance(a: Value, kind: Value): boolean {
    return a instanceof kind || a instanceof (this.callees.knownTwinOf(kind) ?? kind);
  }

  private order(a: Value, b: Value, relations: number): boolean {
    if (areNumbers(a, b)) return this.trace.compare(a, b, relations);
    const [p, q] = [primitive(a), primitive(b)];
    if (this.trace.isHandle(p) || this.trace.isHandle(q)) return this.trace.compare(Number(p), Number(q), relations);
    const relation = p < q ? Relation.Less : p > q ? Relation.Greater : p <= q ? Relation.Equal : Relation.Unordered;
    return (relation & relations) !== 0;
  }
}
