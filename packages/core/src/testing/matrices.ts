/** A symmetric test matrix, with its ascending eigenvalues where they are known. */
export interface Sample {
  a: Float64Array;
  n: number;
  spectrum?: Float64Array;
}

/** Reproducible noise in (−1, 1). */
export function noise(length: number, seed: number): Float64Array {
  // The Park–Miller generator.
  const modulus = 2 ** 31 - 1;
  let state = 1 + ((seed * 1_234_567_891 + 987_654_321) % (modulus - 1));
  return Float64Array.from({ length }, () => {
    state = (state * 48271) % modulus;
    return (2 * state) / modulus - 1;
  });
}

export function inner(x: Float64Array, y: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

export function row({ a, n }: Sample, i: number): Float64Array {
  return a.subarray(i * n, (i + 1) * n);
}

export function times(matrix: Sample, v: Float64Array): Float64Array {
  return v.map((_, i) => inner(row(matrix, i), v));
}

/** The symmetric matrix whose lower triangle is `entry(i, j)`. */
export function symmetric(n: number, entry: (i: number, j: number) => number): Sample {
  const a = new Float64Array(n * n);
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) a[i * n + j] = a[j * n + i] = entry(i, j);
  return { a, n };
}

export function shifted({ a, n }: Sample, shift: number): Sample {
  return symmetric(n, (i, j) => a[i * n + j] + (i === j ? shift : 0));
}

export function scaled({ a, n, spectrum }: Sample, factor: number): Sample {
  return { a: a.map((entry) => entry * factor), n, spectrum: spectrum?.map((value) => value * factor) };
}

/** A dense matrix with eigenvalues `value(k)`: a diagonal one, turned by three reflections. */
export function withSpectrum(n: number, value: (k: number) => number): Sample {
  const spectrum = Float64Array.from({ length: n }, (_, k) => value(k));
  let matrix = symmetric(n, (i, j) => (i === j ? spectrum[i] : 0));
  for (let seed = 0; seed < 3; seed++) {
    const { a } = matrix;
    const u = noise(n, seed * 1000 + n);
    const beta = 2 / inner(u, u);
    const p = times(matrix, u);
    const correction = (beta * inner(u, p)) / 2;
    const w = p.map((entry, i) => beta * (entry - correction * u[i]));
    matrix = symmetric(n, (i, j) => a[i * n + j] - u[i] * w[j] - w[i] * u[j]);
  }
  return { ...matrix, spectrum: spectrum.sort() };
}

/** Random entries, with eigenvalues within about ±1.2. */
export function random(n: number, seed = 0): Sample {
  const entries = noise(n * n, seed * 1000 + n);
  return symmetric(n, (i, j) => entries[i * n + j] / Math.sqrt(n));
}

/** Random, positive definite and well conditioned. */
export function definite(n: number, seed = 0): Sample {
  return shifted(random(n, seed), 3);
}

function banded(n: number, diagonal: (i: number) => number, beside: (j: number) => number): Sample {
  return symmetric(n, (i, j) => (i === j ? diagonal(i) : i === j + 1 ? beside(j) : 0));
}

/** Matrices that trouble eigensolvers, by kind. */
export const FAMILIES: Record<string, (n: number) => Sample> = {
  "random matrices": random,
  "the zero matrix": (n) => withSpectrum(n, () => 0),
  "diagonal matrices": (n) => symmetric(n, (i, j) => (i === j ? ((7 * i) % 5) - 2 : 0)),
  "matrices of ones": (n) => symmetric(n, () => 1),
  "repeated eigenvalues": (n) => withSpectrum(n, (k) => (k % 3) - 1),
  "clustered eigenvalues": (n) => withSpectrum(n, (k) => (k % 2 ? 1 + k * 1e-14 : -1 + k * 1e-9)),
  "eigenvalues of every size": (n) => withSpectrum(n, (k) => (-0.3) ** k),
  "graded entries": (n) => symmetric(n, (i, j) => Math.cos(i * j) * 10 ** ((-160 * (i + j)) / n)),
  "entries graded upwards": (n) => symmetric(n, (i, j) => Math.cos(i * j) * 10 ** ((160 * (i + j + 2)) / n - 320)),
  "second differences": (n) => ({
    ...symmetric(n, (i, j) => [2, -1][i - j] ?? 0),
    spectrum: Float64Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (n + 1))),
  }),
  "glued Wilkinson matrices": (n) =>
    banded(
      n,
      (i) => Math.abs((i % 21) - 10),
      (j) => (j % 21 === 20 ? 1e-8 : 1),
    ),
};
