import type { LinAlg } from "../algebra/linalg.js";
import { ensure, ensureClose, ensureRefused, inCase } from "./assertions.js";
import { definite, FAMILIES, noise, type Sample, scaled, shifted, symmetric, times, withSpectrum } from "./matrices.js";
import { verifyEig, verifyFactor, verifyProduct, verifyTridiagonal } from "./verify.js";

/** One requirement on a backend. */
export interface ConformanceCheck {
  readonly name: string;
  /** Throws an error that describes the fault, if the backend has one. */
  run(): void;
}

const ORDERS = [...Array.from({ length: 41 }, (_, n) => n), 67, 130];
const FEW_ORDERS = [1, 2, 7, 33];
const LARGE_ORDER = 301;

function forOrders(orders: number[], run: (n: number) => void): void {
  for (const n of orders) inCase(`n = ${n}`, () => run(n));
}

/** Everything that works on any symmetric matrix. */
function decomposes(backend: LinAlg, matrix: Sample): void {
  const { a, n } = matrix;
  verifyEig(matrix, backend.eig(a, n));
  if (backend.tridiagonalize) verifyTridiagonal(matrix, backend.tridiagonalize(a, n));
  if (backend.hold) verifyProduct(matrix, backend.hold(a, n));
}

function factorizes(backend: LinAlg, matrix: Sample): void {
  verifyFactor(backend, matrix, backend.chol(matrix.a, matrix.n));
  if (backend.hold) verifyFactor(backend, matrix, backend.hold(matrix.a, matrix.n).chol(0));
}

function survivesExtremeScales(backend: LinAlg): void {
  const pair = { a: Float64Array.of(2, 1, 1, 2), n: 2, spectrum: Float64Array.of(1, 3) };
  for (const factor of [1e-300, 1e-200, 1e200, 1e300]) {
    for (const matrix of [pair, withSpectrum(19, (k) => 1 + k / 19)]) {
      inCase(`n = ${matrix.n}, times ${factor}`, () => {
        decomposes(backend, scaled(matrix, factor));
        factorizes(backend, scaled(matrix, factor));
      });
    }
  }
  inCase("subnormal entries", () => decomposes(backend, scaled(pair, 2 ** -1060)));
  inCase("entries near overflow", () => decomposes(backend, scaled(pair, 5e307)));
}

function ignoresDiagonalScaling(backend: LinAlg, n: number): void {
  const matrix = definite(n);
  const d = noise(n, 3).map((entry, i) => 10 ** (75 * ([1, -1][i] ?? entry)));
  const { a } = symmetric(n, (i, j) => d[i] * matrix.a[i * n + j] * d[j]);
  const x = noise(n, 4);
  const b = times(matrix, x).map((entry, i) => entry * d[i]);
  for (const factor of [backend.chol(a, n), ...(backend.hold ? [backend.hold(a, n).chol(0)] : [])]) {
    ensure(factor !== undefined, "chol refused a positive definite matrix");
    const unscaled = backend.solve(factor, b).map((entry, i) => entry * d[i]);
    ensureClose("the unscaled solution", unscaled, x, 1e-13);
  }
}

function tellsDefiniteness(backend: LinAlg, n: number): void {
  const refused = [
    symmetric(n, () => 0),
    withSpectrum(n, (k) => (k === 0 ? -1e-9 : 1)),
    symmetric(n, (i, j) => (i !== j ? 0 : i === n - 1 ? -1e-300 : 1)),
  ];
  if (n > 1) {
    refused.push(
      symmetric(n, (i, j) => (i === j ? 1 : 3)),
      symmetric(n, (i, j) => (i === j ? 1e-300 : 1e300)),
      symmetric(n, () => 1),
    );
  }
  for (const { a } of refused) {
    ensure(backend.chol(a, n) === undefined, "chol accepted a matrix that is not positive definite");
    ensure(backend.hold?.(a, n).chol(0) === undefined, "a held chol accepted a matrix that is not positive definite");
  }
  const barely = withSpectrum(n, (k) => (k === 0 ? 1e-9 : 1));
  ensure(backend.chol(barely.a, n) !== undefined, "chol refused a matrix of condition 1e9");
}

function shiftsHeldMatrix(backend: LinAlg, n: number): void {
  const matrix = withSpectrum(n, (k) => k / n - 1);
  const held = backend.hold?.(matrix.a, n);
  ensure(held !== undefined, "hold returned nothing");
  const first = held.chol(2);
  ensure(held.chol(0.999) === undefined, "chol accepted a shift that is too small");
  verifyFactor(backend, shifted(matrix, 2), first);
  verifyFactor(backend, shifted(matrix, 5), held.chol(5));
  verifyProduct(matrix, held);
}

function refusesBadInput(backend: LinAlg, n: number): void {
  const { a } = definite(n);
  for (const member of ["eig", "chol", "tridiagonalize", "hold"] as const) {
    if (!backend[member]) continue;
    ensureRefused(`${member} of too few entries`, () => backend[member]?.(a, n + 1));
    for (const bad of [NaN, Infinity, -Infinity]) {
      for (const column of [0, n - 1]) {
        const spoiled = symmetric(n, (i, j) => (i === n - 1 && j === column ? bad : a[i * n + j]));
        ensureRefused(`${member} of a matrix with ${bad}`, () => backend[member]?.(spoiled.a, n));
      }
    }
  }
  const factor = backend.chol(a, n);
  ensureRefused("solve with a vector of the wrong length", () => backend.solve(factor, new Float64Array(n + 1)));
  factorizes(backend, { a, n });
}

/** Calls every member, and returns the arrays that come back. */
function useEverything(backend: LinAlg, { a, n }: Sample, v: Float64Array): Float64Array[] {
  const { values, vectors } = backend.eig(a, n);
  const results = [values, vectors, backend.solve(backend.chol(a, n), v)];
  const form = backend.tridiagonalize?.(a, n);
  if (form) results.push(form.diagonal, form.offDiagonal, form.reduce(v), form.lift(v));
  const held = backend.hold?.(a, n);
  held?.multiply(v, new Float64Array(n));
  if (held) results.push(backend.solve(held.chol(1), v));
  return results;
}

function leavesInputsAlone(backend: LinAlg, n: number): void {
  // The inputs are views into the middle of a larger buffer.
  const original = Float64Array.from([7, ...definite(n).a, ...noise(n, 1), 7]);
  const buffer = original.slice();
  const results = useEverything(backend, { a: buffer.subarray(1, 1 + n * n), n }, buffer.subarray(1 + n * n, -1));
  ensureClose("the input", buffer, original);
  const expected = useEverything(backend, definite(n), noise(n, 1));
  for (const [k, result] of results.entries()) ensureClose("a result from views", result, expected[k]);
}

function returnsOwnArrays(backend: LinAlg, n: number): void {
  const matrix = definite(n);
  const v = noise(n, 1);
  const results = [...useEverything(backend, matrix, v), ...useEverything(backend, matrix, v)];
  const arrays = [matrix.a, v, ...results];
  ensure(
    results.every((result) => result instanceof Float64Array),
    "a result is not a Float64Array",
  );
  for (const [k, array] of arrays.entries()) array.fill(k);
  useEverything(backend, definite(n, 1), noise(n, 2));
  for (const [k, array] of arrays.entries()) {
    ensure(!array.some((entry) => entry !== k), "a result shares memory with an input, another result or the backend");
  }
}

function resultsOutliveOtherCalls(backend: LinAlg, n: number): void {
  const matrix = definite(n);
  const input = matrix.a.slice();
  const eigen = backend.eig(input, n);
  const factor = backend.chol(input, n);
  const heldFactor = backend.hold?.(input, n).chol(1);
  const form = backend.tridiagonalize?.(input, n);
  input.fill(NaN);
  const held = backend.hold?.(matrix.a, n);
  for (const other of [n, n + 150, 1]) {
    useEverything(backend, definite(other, 1), noise(other, 1).fill(NaN));
    verifyEig(matrix, eigen);
    verifyFactor(backend, matrix, factor);
    if (form) verifyTridiagonal(matrix, form);
    if (!held) continue;
    verifyProduct(matrix, held);
    verifyFactor(backend, shifted(matrix, 1), heldFactor);
    verifyFactor(backend, shifted(matrix, 2), held.chol(2));
  }
}

/**
 * The checks that every backend must pass, including those of the optional members that it has. They need no test
 * framework: `for (const { name, run } of conformanceChecks(backend)) test(name, run)`.
 */
export function conformanceChecks(backend: LinAlg): ConformanceCheck[] {
  const each = (name: string, orders: number[], check: (backend: LinAlg, n: number) => void): ConformanceCheck => ({
    name,
    run: () => forOrders(orders, (n) => check(backend, n)),
  });
  return [
    ...Object.entries(FAMILIES).map(([kind, make]) =>
      each(`decomposes ${kind}`, ORDERS, (_, n) => decomposes(backend, make(n))),
    ),
    each("decomposes a large matrix", [LARGE_ORDER], (_, n) => decomposes(backend, definite(n))),
    each("solves definite systems", [...ORDERS, LARGE_ORDER], (_, n) => factorizes(backend, definite(n))),
    each("factorizes only what is positive definite", ORDERS.slice(1), tellsDefiniteness),
    each("factorizes whatever the scale of each variable", FEW_ORDERS, ignoresDiagonalScaling),
    ...(backend.hold ? [each("shifts a held matrix", ORDERS.slice(1), shiftsHeldMatrix)] : []),
    { name: "survives extreme scales", run: () => survivesExtremeScales(backend) },
    each("refuses bad input", FEW_ORDERS, refusesBadInput),
    each("leaves its inputs unchanged", FEW_ORDERS, leavesInputsAlone),
    each("returns arrays that belong to the caller", FEW_ORDERS, returnsOwnArrays),
    each("keeps results valid across other calls", FEW_ORDERS, resultsOutliveOtherCalls),
  ];
}
