/** `B = RᵀR` with `R` upper triangular. Unlike a backend's factor, it follows a change of rank one in O(n²). */
export class UpdatableFactor {
  /** Whether the matrix is positive definite. If not, there is no factor. */
  definite = false;
  readonly #r: Float64Array;
  readonly #work: Float64Array;
  readonly #carry: Float64Array;

  constructor(private readonly n: number) {
    this.#r = new Float64Array(n * n);
    this.#work = new Float64Array(n);
    this.#carry = new Float64Array(n);
  }

  /** Factorizes afresh, in O(n³). */
  set(matrix: Float64Array): void {
    const { n } = this;
    const r = this.#r;
    r.set(matrix);
    this.definite = false;
    for (let i = 0; i < n; i++) {
      const row = i * n;
      for (let k = 0; k < i; k++) {
        const weight = r[k * n + i];
        if (weight !== 0) for (let j = i; j < n; j++) r[row + j] -= weight * r[k * n + j];
      }
      const pivot = Math.sqrt(r[row + i]);
      if (!(pivot > 0 && pivot < Infinity)) return;
      for (let j = i; j < n; j++) r[row + j] /= pivot;
    }
    this.definite = true;
  }

  /** Solves `Rᵀx = factor·b`. */
  #forward(factor: number, b: Float64Array, x: Float64Array): void {
    const { n } = this;
    const r = this.#r;
    for (let i = 0; i < n; i++) x[i] = factor * b[i];
    for (let i = 0; i < n; i++) {
      x[i] /= r[i * n + i];
      for (let j = i + 1, value = x[i]; j < n; j++) x[j] -= value * r[i * n + j];
    }
  }

  /** Solves `Bx = b`. */
  solve(b: Float64Array, x: Float64Array): void {
    const { n } = this;
    const r = this.#r;
    this.#forward(1, b, x);
    for (let i = n - 1; i >= 0; i--) {
      let sum = x[i];
      for (let j = i + 1; j < n; j++) sum -= r[i * n + j] * x[j];
      x[i] = sum / r[i * n + i];
    }
  }

  /** Follows `B += weight·vvᵀ` for a positive weight, by plane rotations. */
  add(weight: number, v: Float64Array): void {
    const { n } = this;
    const r = this.#r;
    const w = this.#work;
    for (let i = 0, root = Math.sqrt(weight); i < n; i++) w[i] = root * v[i];
    for (let i = 0; i < n; i++) {
      const length = Math.sqrt(r[i * n + i] * r[i * n + i] + w[i] * w[i]);
      const cos = r[i * n + i] / length;
      const sin = w[i] / length;
      for (let j = i; j < n; j++) {
        const entry = r[i * n + j];
        r[i * n + j] = cos * entry + sin * w[j];
        w[j] = cos * w[j] - sin * entry;
      }
    }
  }

  /** Follows `B −= weight·vvᵀ` if that stays positive definite, and says whether it does (Gill et al., 1974). */
  subtract(weight: number, v: Float64Array): boolean {
    const { n } = this;
    const r = this.#r;
    const p = this.#work;
    const carry = this.#carry;
    this.#forward(Math.sqrt(weight), v, p);
    let rest = 1;
    for (let i = 0; i < n; i++) rest -= p[i] * p[i];
    if (!(rest > 0)) return false;
    for (let i = n - 1, length = Math.sqrt(rest); i >= 0; i--) {
      const next = Math.sqrt(length * length + p[i] * p[i]);
      const cos = length / next;
      const sin = p[i] / next;
      length = next;
      carry[i] = 0;
      for (let j = i; j < n; j++) {
        const entry = r[i * n + j];
        r[i * n + j] = cos * entry - sin * carry[j];
        carry[j] = cos * carry[j] + sin * entry;
      }
    }
    return true;
  }
}
