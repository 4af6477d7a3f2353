// `LDLᵀ` of an envelope, for backends that have none of their own. The diagonal holds `D⁻¹`.
import type { EnvelopeLayout, HeldSparse } from "@arcopt/core";
import { gather, scatter } from "./indexed.js";

export class EnvelopeFactor implements HeldSparse {
  readonly #l: Float64Array;
  readonly #x: Float64Array;

  constructor(private readonly layout: EnvelopeLayout) {
    this.#l = new Float64Array(layout.size);
    this.#x = new Float64Array(layout.order.length);
  }

  chol(values: Float64Array, shift: number): boolean {
    return eliminate(scatter(values, this.layout.targets, this.#l.fill(0)), this.layout, shift);
  }

  solve(b: Float64Array, out: Float64Array): void {
    const { order, firsts, bases } = this.layout;
    const l = this.#l;
    const x = gather(b, order, this.#x);
    for (let i = 0; i < x.length; i++) {
      let rest = x[i];
      for (let j = firsts[i], row = bases[i]; j < i; j++) rest -= l[row + j] * x[j];
      x[i] = rest;
    }
    for (let i = 0; i < x.length; i++) x[i] *= l[bases[i] + i];
    for (let i = x.length - 1; i > 0; i--) {
      const known = x[i];
      for (let j = firsts[i], row = bases[i]; j < i; j++) x[j] -= l[row + j] * known;
    }
    scatter(x, order, out);
  }
}

/** Factorizes in place, and says whether the pivots are positive. */
function eliminate(l: Float64Array, { firsts, bases }: EnvelopeLayout, shift: number): boolean {
  for (let i = 0; i < firsts.length; i++) {
    const first = firsts[i];
    const row = bases[i];
    for (let j = first + 1; j < i; j++) {
      const other = bases[j];
      let rest = l[row + j];
      for (let k = Math.max(first, firsts[j]); k < j; k++) rest -= l[row + k] * l[other + k];
      l[row + j] = rest;
    }
    let pivot = l[row + i] + shift;
    for (let j = first; j < i; j++) {
      const entry = l[row + j];
      const ratio = entry * l[bases[j] + j];
      l[row + j] = ratio;
      pivot -= entry * ratio;
    }
    if (!(pivot > 0 && pivot < Infinity)) return false;
    l[row + i] = 1 / pivot;
  }
  return true;
}
