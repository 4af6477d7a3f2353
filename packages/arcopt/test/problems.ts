export const rosenbrock = {
  f: ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2,
  gradient: ([x, y]) => [-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)],
  hessian: ([x, y]) => [
    [1200 * x * x - 400 * y + 2, -400 * x],
    [-400 * x, 200],
  ],
};

/** Minima at (0, ±1), and a saddle at the origin. */
export const doubleWell = {
  f: ([x, y]) => x * x + (y * y - 1) ** 2,
  gradient: ([x, y]) => [2 * x, 4 * y * (y * y - 1)],
  hessian: ([, y]) => [
    [2, 0],
    [0, 12 * y * y - 4],
  ],
};

/** The same problem with each kind of derivative. */
export const kinds = {
  hessian: (problem) => problem,
  product: ({ f, gradient, hessian }) => ({
    f,
    gradient,
    hessianProduct: (x, v) => hessian(x).map((row) => row.reduce((sum, h, j) => sum + h * v[j], 0)),
  }),
  gradient: ({ f, gradient }) => ({ f, gradient }),
  f: ({ f }) => ({ f }),
};

/** `factor · f + offset` */
export function affine({ f, gradient, hessian }, factor, offset = 0) {
  return {
    f: (x) => factor * f(x) + offset,
    gradient: (x) => gradient(x).map((g) => factor * g),
    hessian: (x) => hessian(x).map((row) => row.map((h) => factor * h)),
  };
}

export const univariate = (f, slope, bend) => ({
  f: ([x]) => f(x),
  gradient: ([x]) => [slope(x)],
  hessian: ([x]) => [[bend(x)]],
});

export const distance = (x, y) => Math.max(...y.map((value, i) => Math.abs(value - x[i])));
