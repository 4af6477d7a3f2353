import { afterEach, beforeEach, expect, test, vi } from "vitest";

const identity = Float64Array.of(1);

beforeEach(() => vi.resetModules());
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test("the module is compiled on first use, and once", async () => {
  const compile = vi.spyOn(WebAssembly, "Module");
  const { wasmAvailable, wasmBackend } = await import("../src/index.js");
  expect(compile).not.toHaveBeenCalled();
  expect(wasmAvailable()).toBe(true);
  expect(wasmBackend.eig(identity, 1).values).toEqual(identity);
  expect(compile).toHaveBeenCalledOnce();
});

test("without WebAssembly it is unavailable, and says what to use", async () => {
  vi.stubGlobal("WebAssembly", undefined);
  const { wasmAvailable, wasmBackend, wasmOr } = await import("../src/index.js");
  expect(wasmAvailable()).toBe(false);
  expect(wasmOr({ name: "other" }).name).toBe("other");
  expect(() => wasmBackend.chol(identity, 1)).toThrow(/jsBackend/);
});

test("a refusal to compile is reported with its reason, and not tried again", async () => {
  const compile = vi.spyOn(WebAssembly, "Module").mockImplementation(function refuse() {
    throw new WebAssembly.CompileError("code generation disallowed");
  });
  const { wasmAvailable, wasmBackend } = await import("../src/index.js");
  expect([wasmAvailable(), wasmAvailable()]).toEqual([false, false]);
  expect(() => wasmBackend.eig(identity, 1)).toThrow(/code generation disallowed/);
  expect(compile).toHaveBeenCalledOnce();
});

test("a matrix that does not fit is a RangeError, and earlier results survive it", async () => {
  const { wasmBackend } = await import("../src/index.js");
  const factor = wasmBackend.chol(Float64Array.of(4), 1);
  vi.spyOn(WebAssembly, "Memory").mockImplementation(function refuse() {
    throw new RangeError("out of memory");
  });
  expect(() => wasmBackend.eig(new Float64Array(300 * 300), 300)).toThrow(/needs 3 MB, and does not fit/);
  expect(wasmBackend.solve(factor, Float64Array.of(8))).toEqual(Float64Array.of(2));
});
