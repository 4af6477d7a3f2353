import { dot, norm, type Point, type Run, scaled } from "@arcopt/core";
import { project } from "./columns.js";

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
  #spare?: Pick<Pair, "s" | "y">;
  #gram: Float64Array[] = [];

  constructor(
    private readonly run: Run,
    private readonly memory: number,
  ) {}

  /** `V = [s₀ y₀ s₁ y₁ …]` */
  get columns(): Float64Array[] {
    return this.pairs.flatMap(({ s, y }) => [s, y]);
  }

  /** The rows of `VᵀV`. Only those of new pairs are computed. */
  gram(): Float64Array[] {
    const { columns } = this;
    for (let k = this.#gram.length; k < columns.length; k++) {
      const row = new Float64Array(2 * this.memory);
      row.set(project(columns.slice(0, k + 1), columns[k]));
      for (let j = 0; j < k; j++) this.#gram[j][k] = row[j];
      this.#gram.push(row);
    }
    return this.#gram.map((row) => row.subarray(0, columns.length));
  }

  /** The pair of two points, valid until the next call; `undefined` if they coincide or it is not finite. */
  measure(from: Point, to: Point): Pair | undefined {
    const { n, scale, domain } = this.run;
    this.#spare ??= { s: new Float64Array(n), y: new Float64Array(n) };
    const { s, y } = this.#spare;
    subtract(to.x, from.x, s);
    subtract(to.gradient, from.gradient, y);
    for (let i = 0; scale && i < n; i++) {
      s[i] /= scale[i];
      y[i] *= scale[i];
    }
    // What the gradient does in variables that rest on a bound would only blur the model of the others.
    const { box } = domain;
    for (let i = 0; box && i < n; i++)
      if (s[i] === 0 && (to.x[i] === box.lower[i] || to.x[i] === box.upper[i])) y[i] = 0;
    const [length, change] = [norm(s), norm(y)];
    if (!(1 / length + change / length < Infinity)) return;
    scaled(1 / length, s, s);
    scaled(1 / change < Infinity ? 1 / change : 0, y, y);
    return { s, y, ratio: change / length, cosine: dot(s, y) };
  }

  /** Keeps the pair last measured, in place of the oldest if there is no room. */
  push(pair: Pair): void {
    this.#spare = undefined;
    if (this.pairs.push(pair) <= this.memory) return;
    this.#spare = this.pairs.shift();
    this.#gram = this.#gram.slice(2).map((row) => row.copyWithin(0, 2));
  }

  clear(): void {
    this.pairs.length = 0;
    this.#gram = [];
  }
}

function subtract(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] - b[i];
}
