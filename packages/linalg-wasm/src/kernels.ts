import { BASE64 } from "./generated/bytes.js";

/** A position in WASM memory, in bytes. */
export type Address = number;

/** The exports of `assembly/index.ts`, where each is described. */
export interface Kernels {
  memory: WebAssembly.Memory;
  heapBase(): Address;
  magnitude(x: Address, count: number): number;
  multiply(a: Address, n: number, x: Address, y: Address): void;
  cholesky(a: Address, n: number, shift: number, factor: Address): 0 | 1;
  solve(factor: Address, n: number, x: Address): void;
  tridiagonalize(a: Address, n: number, diagonal: Address, offDiagonal: Address, scratch: Address): number;
  reflect(reflectors: Address, n: number, x: Address, transposed: boolean): void;
  eigSpace(n: number): number;
  eig(a: Address, n: number, values: Address, out: Address): void;
  inner(x: Address, y: Address, count: number): number;
  mix(out: Address, a: number, x: Address, b: number, y: Address, count: number): void;
}

/** A failure is kept too, so that a content security policy is tried, and reports a violation, only once. */
let loaded: Kernels | Error | undefined;
let compiled: WebAssembly.Module | undefined;

/** An instance with a memory of its own. */
export function newKernels(): Kernels {
  if (!compiled) {
    const text = atob(BASE64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    compiled = new WebAssembly.Module(bytes);
  }
  return new WebAssembly.Instance(compiled).exports as unknown as Kernels;
}

function instantiate(): Kernels | Error {
  try {
    return newKernels();
  } catch (cause) {
    return new Error(`wasmBackend cannot load WebAssembly with SIMD here (${cause}). Use jsBackend.`, { cause });
  }
}

/** The kernels, compiled on first use. */
export function loadKernels(): Kernels {
  loaded ??= instantiate();
  if (loaded instanceof Error) throw loaded;
  return loaded;
}

/**
 * Whether `wasmBackend` can run here. It cannot where WebAssembly or its SIMD instructions are missing, or where a
 * content security policy forbids them. Never throws.
 */
export function wasmAvailable(): boolean {
  loaded ??= instantiate();
  return !(loaded instanceof Error);
}
