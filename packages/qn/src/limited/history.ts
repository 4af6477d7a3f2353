import { type Box, norm, type Point, type Run, type VectorStore, vectorStore } from "@arcopt/core";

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

function rescale(s: Float64Array, y: Float64Array, scale: Float64Array): void {
  for (let i = 0; i < s.length; i++) {
    s[i] /= scale[i];
    y[i] *= scale[i];
  }
}

/** What the gradient does in variables that rest on a bound would only blur the model of the others. */
function clearResting({ lower, upper }: Box, x: Float64Array, s: Float64Array, y: Float64Array): void {
  for (let i = 0; i < s.length; i++) if (s[i] === 0 && (x[i] === lower[i] || x[i] === upper[i])) y[i] = 0;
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

  /** The Euclidean norm, from its square unless that has overflowed or underflowed. */
  lengthOf(v: Float64Array, square = this.store.dots([v], v)[0]): number {
    return square > 1e-280 && square < 1e280 ? Math.sqrt(square) : norm(v);
  }

  /** The pair of two points, valid until the next call; `undefined` if they coincide or the model would overflow. */
  measure(from: Point, to: Point): Pair | undefined {
    const { scale, domain } = this.run;
    const { store } = this;
    if (this.#spares.length === 0) this.#spares.push({ s: store.allocate(), y: store.allocate() });
    const { s, y } = this.#spares[this.#spares.length - 1];
    const ss = store.combine([to.x, from.x], [1, -1], s, s);
    const yy = store.combine([to.gradient, from.gradient], [1, -1], y, y);
    if (scale) rescale(s, y, scale);
    if (domain.box) clearResting(domain.box, to.x, s, y);
    const length = this.lengthOf(s, scale ? undefined : ss);
    const change = this.lengthOf(y, scale || domain.box ? undefined : yy);
    if (!(1 / length + change / length < 1e280)) return;
    store.combine([s], [1 / length], s);
    const cosine = store.combine([y], [1 / change < Infinity ? 1 / change : 0], y, s);
    return { s, y, ratio: change / length, cosine };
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
    const last = pairs.length - 1;
    if (last < 0) return void store.combine([v], [factor], v);
    const weights: number[] = [];
    // Each pass also takes the inner product that the next one needs.
    let [product] = store.dots([pairs[last].s], v);
    for (let k = last; k >= 0; k--) {
      weights[k] = product / pairs[k].cosine;
      product = store.combine([v, pairs[k].y], [1, -weights[k]], v, k > 0 ? pairs[k - 1].s : pairs[0].y);
    }
    const gamma = pairs[last].ratio / pairs[last].cosine;
    for (let k = 0; k <= last; k++) {
      const { s, ratio, cosine } = pairs[k];
      const weight = (weights[k] * gamma) / ratio - product / cosine;
      if (k < last) product = store.combine([v, s], [1, weight], v, pairs[k + 1].y);
      else store.combine([v, s], [factor, factor * weight], v);
    }
  }

  clear(): void {
    this.#spares.push(...this.pairs.splice(0));
    this.#gram = [];
  }
}
