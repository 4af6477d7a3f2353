import { norm, type Point, type Run, type VectorStore, vectorStore } from "@arcopt/core";

/** A step `s` and the change `y` of the gradient along it, in units of the run's `scale`. */
export interface Pair {
  /** `s / ‖s‖` */
  readonly s: Float64Array;
  /** `y / ‖y‖`, or zero. */
  readonly y: Float64Array;
  /** `‖y‖ / ‖s‖` */
  readonly ratio: number;
  /** The cosine of the angle between `s` and `y`. */
  readonly cosine: number;
}

/** The latest pairs, oldest first. Unit vectors keep every inner product clear of overflow. */
export class History {
  readonly pairs: Pair[] = [];
  readonly store: VectorStore;
  /** Vectors that are free for a new pair. The last is the one that `measure` fills. */
  readonly #spares: Pick<Pair, "s" | "y">[] = [];
  #gram: Float64Array[] = [];

  constructor(
    private readonly run: Run,
    private readonly memory: number,
  ) {
    this.store = vectorStore(run.linalg, run.n, 2 * memory + 4);
  }

  /** `V = [s₀ y₀ s₁ y₁ …]` */
  get columns(): Float64Array[] {
    return this.pairs.flatMap(({ s, y }) => [s, y]);
  }

  /** The rows of `VᵀV`. Only those of new pairs are computed. */
  gram(): Float64Array[] {
    const { columns } = this;
    for (let k = this.#gram.length; k < columns.length; k++) {
      const row = new Float64Array(2 * this.memory);
      row.set(this.store.dots(columns.slice(0, k + 1), columns[k]));
      for (let j = 0; j < k; j++) this.#gram[j][k] = row[j];
      this.#gram.push(row);
    }
    return this.#gram.map((row) => row.subarray(0, columns.length));
  }

  /** The Euclidean norm, by the store's kernel unless the square overflows or underflows. */
  lengthOf(v: Float64Array): number {
    const [square] = this.store.dots([v], v);
    return square > 1e-280 && square < 1e280 ? Math.sqrt(square) : norm(v);
  }

  /** The pair of two points, valid until the next call; `undefined` if they coincide or the model would overflow. */
  measure(from: Point, to: Point): Pair | undefined {
    const { n, scale, domain } = this.run;
    const { store } = this;
    if (this.#spares.length === 0) this.#spares.push({ s: store.allocate(), y: store.allocate() });
    const { s, y } = this.#spares[this.#spares.length - 1];
    store.combine([to.x, from.x], [1, -1], s);
    store.combine([to.gradient, from.gradient], [1, -1], y);
    for (let i = 0; scale && i < n; i++) {
      s[i] /= scale[i];
      y[i] *= scale[i];
    }
    // What the gradient does in variables that rest on a bound would only blur the model of the others.
    const { box } = domain;
    for (let i = 0; box && i < n; i++)
      if (s[i] === 0 && (to.x[i] === box.lower[i] || to.x[i] === box.upper[i])) y[i] = 0;
    const [length, change] = [this.lengthOf(s), this.lengthOf(y)];
    if (!(1 / length + change / length < 1e280)) return;
    store.combine([s], [1 / length], s);
    store.combine([y], [1 / change < Infinity ? 1 / change : 0], y);
    return { s, y, ratio: change / length, cosine: store.dots([s], y)[0] };
  }

  /** Keeps the pair last measured, in place of the oldest if there is no room. */
  push(pair: Pair): void {
    this.#spares.pop();
    if (this.pairs.push(pair) <= this.memory) return;
    this.#spares.push(...this.pairs.splice(0, 1));
    this.#gram = this.#gram.slice(2).map((row) => row.copyWithin(0, 2));
  }

  /**
   * Multiplies `v` in place by the inverse of the L-BFGS matrix, by Nocedal's two-loop recursion. The result is scaled
   * so that the updates start from `factor · I`.
   */
  applyInverse(v: Float64Array, factor: number): void {
    const { pairs, store } = this;
    const weights: number[] = [];
    for (let k = pairs.length - 1; k >= 0; k--) {
      weights[k] = store.dots([pairs[k].s], v)[0] / pairs[k].cosine;
      store.combine([v, pairs[k].y], [1, -weights[k]], v);
    }
    const last = pairs.at(-1);
    const gamma = last ? last.ratio / last.cosine : 1;
    for (const [k, { s, y, ratio, cosine }] of pairs.entries()) {
      store.combine([v, s], [1, (weights[k] * gamma) / ratio - store.dots([y], v)[0] / cosine], v);
    }
    if (factor !== 1) store.combine([v], [factor], v);
  }

  clear(): void {
    this.#spares.push(...this.pairs.splice(0));
    this.#gram = [];
  }
}
