// The conformance suite must fail a backend that has any one of these faults.
import { conformanceChecks } from "@arcopt/core/testing";
import { wasmBackend as good } from "@arcopt/linalg-wasm";
import { expect, test } from "vitest";

const eigWith = (spoil) => ({
  eig(a, n) {
    const result = good.eig(a, n);
    spoil(result, a, n);
    return result;
  },
});
const holdWith = (members) => ({ hold: (a, n) => ({ ...good.hold(a, n), ...members(good.hold(a, n)) }) });
const reused = new Float64Array(1000);
let latest: unknown;

const faults = [
  ["descending eigenvalues", "random", eigWith(({ values }) => values.reverse())],
  ["NaN in an eigenvector", "random", eigWith(({ vectors }) => vectors.fill(NaN, -1))],
  ["a fault at one order", "random", eigWith(({ values }, _, n) => n === 37 && values.fill(0))],
  ["a fault at large orders", "large", eigWith(({ values }, _, n) => n > 256 && values.fill(0))],
  ["single precision", "random", { eig: (a, n) => good.eig(a.map(Math.fround), n) }],
  [
    "one vector for a repeated eigenvalue",
    "repeated",
    eigWith(({ values, vectors }, _, n) => Math.abs(values[1] - values[0]) < 1e-14 && vectors.copyWithin(n, 0, n)),
  ],
  [
    "overflow",
    "extreme",
    {
      eig: (a, n) =>
        good.eig(
          a.map((x) => Math.sign(x) * Math.sqrt(x * x)),
          n,
        ),
    },
  ],
  ["a changed input", "unchanged", eigWith((_, a, n) => a.fill(0, 1, n))],
  ["an ignored byte offset", "unchanged", { eig: (a, n) => good.eig(new Float64Array(a.buffer, 0, a.length), n) }],
  [
    "NaN accepted",
    "bad input",
    {
      eig: (a, n) =>
        good.eig(
          a.map((x) => x || 0),
          n,
        ),
    },
  ],
  ["an indefinite matrix accepted", "positive definite", { chol: (a, n) => good.chol(a, n) ?? {} }],
  ["an absolute pivot test", "each variable", { chol: (a, n) => (a.at(-1) < 1e-99 ? undefined : good.chol(a, n)) }],
  ["a wrong solution", "definite systems", { solve: (factor, b) => good.solve(factor, b).reverse() }],
  [
    "a reused result buffer",
    "belong to the caller",
    {
      solve(factor, b) {
        reused.set(good.solve(factor, b));
        return reused.subarray(0, b.length);
      },
    },
  ],
  [
    "room for only one factor",
    "across other calls",
    {
      chol(a, n) {
        latest = good.chol(a, n);
        return latest && "latest";
      },
      solve: (factor, b) => good.solve(factor === "latest" ? latest : factor, b),
    },
  ],
  ["an ignored shift", "shifts", holdWith((held) => ({ chol: () => held.chol(2) }))],
  ["a product that is not written", "random", holdWith(() => ({ multiply() {} }))],
  [
    "Q and Qᵀ exchanged",
    "random",
    {
      tridiagonalize(a, n) {
        const form = good.tridiagonalize(a, n);
        return { ...form, reduce: form.lift, lift: form.reduce };
      },
    },
  ],
];

test.each(faults)("catches %s", (_fault, checkName, members) => {
  const check = conformanceChecks({ ...good, ...members }).find(({ name }) => name.includes(checkName));
  expect(check.run).toThrow(/^n = \d+.*(instead of|chol|shares memory|vector has)/);
});
