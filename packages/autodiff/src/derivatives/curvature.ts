// Second derivatives. The Hessian is a sum over the instructions that are not linear: each adds c·(∇p ∇qᵀ + ∇q ∇pᵀ) for
// pairs p, q of its slots, where c is its adjoint times its own second derivative.
import { grown } from "../tape/grown.js";
import { FIRST_INPUT } from "../tape/program.js";
import { Code, instructionSet, type Rule } from "../tape/rules.js";
import { ancestorsOf, findAdjoints, Scratch, sweepBack, sweepForward } from "../tape/sweeps.js";
import type { Tape } from "../tape/tape.js";

/** The terms of that sum. Which there are depends only on the tape, and their factors on the point and the weights. */
export class Curvature {
  count = 0;
  p = new Int32Array(0);
  q = new Int32Array(0);
  factors = new Float64Array(0);
  /** Whether every factor is finite. */
  isFinite = true;
  /** Room for several products at once, which `visitColumns` makes when it needs it. */
  lanes: [rates: Float64Array, adjoints: Float64Array] | undefined;
  private readonly needed: Uint8Array;
  private readonly adjoints = new Scratch();
  private readonly rates = new Scratch();

  constructor(readonly tape: Tape) {
    this.needed = ancestorsOf(tape, tape.program.outputs);
  }

  /** Finds the factors at the tape's current point, for a weighted sum of its outputs. */
  weigh(weights: ArrayLike<number>): void {
    const { codes, first, left, right, byLeft, values, varies, wide } = this.tape.program;
    const { rules } = instructionSet();
    const adjoints = this.adjoints.for(this.tape);
    findAdjoints(this.tape, weights, adjoints);
    this.count = 0;
    this.isFinite = true;
    for (let k = 0, calls = 0; k < codes.length; k++) {
      const code = codes[k];
      if (code === Code.Add) continue;
      const call = code === Code.Wide ? wide[calls++] : undefined;
      const a = left[k];
      const b = right[k];
      const y = first + k;
      if (!(this.needed[y] & varies[y])) continue;
      const weight = adjoints[y];
      // Some terms are written with the gradient of the result y, since the square of 1 / a overflows for a tiny a.
      if (code === Code.Multiply) {
        if (varies[a] & varies[b]) this.add(a, b, weight, 1);
      } else if (code === Code.Divide) {
        if (varies[b]) this.add(y, b, weight, -byLeft[k]);
      } else if (code === Code.Exp) this.add(a, a, weight, 0.5 * byLeft[k]);
      else if (code === Code.Log) this.add(y, y, weight, -0.5);
      else if (code === Code.Sqrt) this.add(y, y, weight, -byLeft[k]);
      else if (code >= Code.Table) this.addRule(rules[code], a, b, 0, values[y], weight);
      else if (call?.rule) this.addRule(call.rule, call.operands[0], call.operands[1], b, values[y], weight);
    }
  }

  /** Writes the product of the Hessian with `v` to `out`. */
  multiply(v: Float64Array, out: Float64Array): void {
    const { tape, p, q, factors, count } = this;
    const rates = this.rates.for(tape);
    rates.set(v, FIRST_INPUT);
    sweepForward(tape, rates);
    const adjoints = this.adjoints.for(tape).fill(0);
    for (let t = 0; t < count; t++) {
      const byP = rates[p[t]];
      const byQ = rates[q[t]];
      // A factor may be infinite for an operand that does not move.
      if (byQ !== 0) adjoints[p[t]] += factors[t] * byQ;
      if (byP !== 0) adjoints[q[t]] += factors[t] * byP;
    }
    sweepBack(tape, adjoints);
    for (let j = 0; j < v.length; j++) out[j] = adjoints[FIRST_INPUT + j];
  }

  private addRule(rule: Rule, a: number, b: number, c: number, y: number, weight: number): void {
    const { values, varies } = this.tape.program;
    const slots = [a, b, c];
    for (let i = 0; i < rule.arity; i++) {
      for (let j = 0; j <= i; j++) {
        if (!(varies[slots[i]] & varies[slots[j]])) continue;
        const second = rule.second(i, j)(values[a], values[b], values[c], y);
        this.add(slots[i], slots[j], weight, i === j ? 0.5 * second : second);
      }
    }
  }

  private add(p: number, q: number, weight: number, second: number): void {
    if (this.count === this.p.length) this.makeRoom();
    this.p[this.count] = p;
    this.q[this.count] = q;
    const factor = weight === 0 ? 0 : weight * second;
    this.factors[this.count++] = factor;
    if (!Number.isFinite(factor)) this.isFinite = false;
  }

  private makeRoom(): void {
    const length = Math.max(2 * this.count, this.tape.program.codes.length >> 1, 4);
    this.p = grown(this.p, length);
    this.q = grown(this.q, length);
    this.factors = grown(this.factors, length);
  }
}
