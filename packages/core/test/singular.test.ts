import { choleskySubsolver, minimize, solveTrustRegion, trustRegionControl } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmBackend } from "@arcopt/linalg-wasm";
import { expect, test } from "vitest";

// Powell's quartic at (1, 1, 1, 1). Rounding can let its singular Hessian factorize, with a last pivot that is noise.
const g = [22, 216, 8, 0];
const H = [2, 20, 0, 0, 20, 212, -24, 0, 0, -24, 58, -10, 0, 0, -10, 10];

test.each([jsBackend, wasmBackend])("Cholesky finds the best step on a singular matrix, on $name", (linalg) => {
  const options = {
    linalg,
    subsolver: choleskySubsolver(),
    control: trustRegionControl(),
    maxIterations: 1,
    trace: true,
  };
  const { trace } = minimize({ f: () => 0, gradient: () => g, hessian: () => H }, [0, 0, 0, 0], options);
  expect(trace[1].predictedReduction).toBeCloseTo(solveTrustRegion(g, H, 1, { linalg }).predictedReduction, 8);
});
