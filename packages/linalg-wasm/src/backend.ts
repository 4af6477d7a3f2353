import type { Eigendecomposition, HeldMatrix, LinAlg, TridiagonalForm } from "@arcopt/core";
import { sharedInstance, wasmAvailable } from "./kernels.js";
import { holdSparse } from "./sparse.js";
import { store } from "./store.js";
import { restore, type Saved, type Slot, save, upload, type Workspace, workspace } from "./workspace.js";

const NOT_FINITE = "The matrix has an entry that is not finite.";

function checkOrder(a: Float64Array, n: number): void {
  if (!Number.isInteger(n) || n < 0 || a.length !== n * n) {
    throw new RangeError(`A matrix of order n needs n × n entries, but n is ${n} and there are ${a.length}.`);
  }
}

function checkLength(v: Float64Array, n: number): void {
  if (v.length !== n) throw new RangeError(`The vector has ${v.length} entries, but the matrix has order ${n}.`);
}

function uploadFinite(a: Float64Array, { kernels, n }: Workspace, slot: Slot): void {
  upload(a, n, slot);
  if (kernels.magnitude(slot.address, slot.view.length) === Infinity) throw new RangeError(NOT_FINITE);
}

/** Checks all of `a`, and puts it in the work slot. */
function stage(a: Float64Array, n: number, extra = 0): Workspace {
  checkOrder(a, n);
  for (let i = 0; i < n; i++) {
    for (let k = i * n + i + 1; k < (i + 1) * n; k++) if (!Number.isFinite(a[k])) throw new RangeError(NOT_FINITE);
  }
  const space = workspace(n, extra);
  uploadFinite(a, space, space.work);
  return space;
}

function factorize({ kernels, n, factor }: Workspace, matrix: Slot, shift: number): Saved | undefined {
  factor.owner = undefined;
  return kernels.cholesky(matrix.address, n, shift, factor.address) ? save(factor, n) : undefined;
}

function chol(a: Float64Array, n: number): Saved | undefined {
  const space = stage(a, n);
  return factorize(space, space.work, 0);
}

function solve(saved: Saved, b: Float64Array): Float64Array {
  checkLength(b, saved.n);
  const { kernels, n, factor, x } = workspace(saved.n);
  restore(saved, factor);
  x.view.set(b);
  kernels.solve(factor.address, n, x.address);
  return x.view.slice();
}

function eig(a: Float64Array, n: number): Eigendecomposition {
  const { kernels, work, x, end } = stage(a, n, sharedInstance().kernels.eigSpace(n));
  kernels.eig(work.address, n, x.address, end);
  return { values: x.view.slice(), vectors: new Float64Array(x.view.buffer, end, n * n).slice() };
}

function reflect(reflectors: Saved, v: Float64Array, transposed: boolean): Float64Array {
  checkLength(v, reflectors.n);
  const { kernels, n, work, x } = workspace(reflectors.n);
  restore(reflectors, work);
  x.view.set(v);
  kernels.reflect(work.address, n, x.address, transposed);
  return x.view.slice();
}

function tridiagonalize(a: Float64Array, n: number): TridiagonalForm {
  const { kernels, work, x, y, z } = stage(a, n);
  const unit = kernels.tridiagonalize(work.address, n, x.address, y.address, z.address);
  const reflectors = save(work, n);
  for (let i = 0; i < n; i++) {
    x.view[i] *= unit;
    y.view[i] *= unit;
  }
  return {
    diagonal: x.view.slice(),
    offDiagonal: y.view.slice(0, -1),
    reduce: (v) => reflect(reflectors, v, true),
    lift: (v) => reflect(reflectors, v, false),
  };
}

function hold(a: Float64Array, n: number): HeldMatrix<Saved> {
  checkOrder(a, n);
  // The slot's owner is a token, so that the cache does not keep `a` alive.
  const token = {};
  const resident = (): Workspace => {
    const space = workspace(n);
    if (space.held.owner !== token) {
      uploadFinite(a, space, space.held);
      space.held.owner = token;
    }
    return space;
  };
  resident();
  return {
    multiply(v, out) {
      checkLength(v, n);
      checkLength(out, n);
      const { kernels, held, x, y } = resident();
      x.view.set(v);
      kernels.multiply(held.address, n, x.address, y.address);
      out.set(y.view);
    },
    chol(shift) {
      if (!Number.isFinite(shift)) throw new RangeError(`The shift must be finite, but it is ${shift}.`);
      const space = resident();
      return factorize(space, space.held, shift);
    },
  };
}

/** Dense kernels in WebAssembly with SIMD, compiled on first use. Its results need no disposal. */
export const wasmBackend: Required<LinAlg> = {
  name: "wasm",
  eig,
  chol,
  solve,
  tridiagonalize,
  hold,
  store,
  holdSparse,
};

/** `wasmBackend` if WebAssembly can load here, and otherwise `fallback`. */
export function wasmOr(fallback: LinAlg): LinAlg {
  return wasmAvailable() ? wasmBackend : fallback;
}
