import { expect, test } from "vitest";
import { wasmBackend } from "../src/index.js";
import { sharedInstance } from "../src/kernels.js";

const bytes = () => sharedInstance().buffer.byteLength;
const ones = (n) => new Float64Array(n).fill(1);
/** `c·I + 11ᵀ`, which stretches the vector of ones by `c + n`. */
const matrix = (n, c) => ones(n * n).map((_, k) => (k % (n + 1) === 0 ? c + 1 : 1));
const allCloseTo = (n, value) => Array.from({ length: n }, () => expect.closeTo(value, 12));

test("a held matrix and its factor survive the growth of memory", () => {
  const held = wasmBackend.hold(matrix(5, 3), 5);
  const factor = held.chol(2);
  const before = bytes();
  expect(wasmBackend.eig(matrix(200, 1), 200).values[199]).toBeCloseTo(201, 10);
  expect(bytes()).toBeGreaterThan(before);
  const out = new Float64Array(5);
  held.multiply(ones(5), out);
  expect([...out]).toEqual(allCloseTo(5, 8));
  expect([...wasmBackend.solve(factor, ones(5))]).toEqual(allCloseTo(5, 0.1));
});

test("more memory detaches no buffer", () => {
  const { buffer } = sharedInstance();
  const before = buffer.byteLength;
  wasmBackend.chol(matrix(800, 1), 800);
  expect(bytes()).toBeGreaterThan(before);
  expect(buffer.byteLength).toBe(before);
});

test("memory levels off over 10,000 rounds, some ended by an exception, and every factor stays valid", () => {
  const factors = [];
  let settled = 0;
  for (let round = 0; round < 10_000; round++) {
    if (round === 100) settled = bytes();
    const n = 1 + (round % 20);
    const a = matrix(n, 1);
    factors.push(wasmBackend.hold(a, n).chol(round));
    wasmBackend.eig(a, n);
    if (round % 7 === 0) expect(() => wasmBackend.tridiagonalize(a.fill(NaN), n)).toThrow(RangeError);
  }
  expect(bytes()).toBe(settled);
  for (const [round, factor] of factors.entries()) {
    const n = 1 + (round % 20);
    expect(wasmBackend.solve(factor, ones(n))[0] * (1 + round + n)).toBeCloseTo(1, 12);
  }
});

test("a refused matrix does not pass for the one that it displaced", () => {
  const held = wasmBackend.hold(matrix(6, 2), 6);
  expect(() => wasmBackend.hold(ones(36).fill(NaN), 6)).toThrow(RangeError);
  const v = ones(6);
  held.multiply(v, v);
  expect([...v]).toEqual(allCloseTo(6, 8));
});

test("a held matrix checks its arguments", () => {
  const held = wasmBackend.hold(matrix(3, 1), 3);
  expect(() => held.multiply(ones(2), ones(3))).toThrow(/2 entries/);
  expect(() => held.multiply(ones(3), ones(4))).toThrow(/4 entries/);
  expect(() => held.chol(NaN)).toThrow(/shift/);
});
