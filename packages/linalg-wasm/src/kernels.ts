import { BASE64 } from "./generated/bytes.js";

/** A position in WASM memory, in bytes. */
export type Address = number;

/** The exports of `assembly/index.ts`, where each is described. */
export interface Kernels {
  heapBase(): Address;
  magnitude(x: Address, count: number): number;
  multiply(a: Address, n: number, x: Address, y: Address): void;
  cholesky(a: Address, n: number, shift: number, factor: Address): 0 | 1;
  solve(factor: Address, n: number, x: Address): void;
  tridiagonalize(a: Address, n: number, diagonal: Address, offDiagonal: Address, scratch: Address): number;
  reflect(reflectors: Address, n: number, x: Address, transposed: boolean): void;
  eigSpace(n: number): number;
  eig(a: Address, n: number, values: Address, out: Address): void;
  layOutPanels(n: number, panels: number, factor: Address, scratch: Address, ...lists: Address[]): void;
  factorPanels(shift: number): 0 | 1;
  solvePanels(x: Address): void;
  factorEnvelope(factor: Address, firsts: Address, bases: Address, n: number, shift: number): 0 | 1;
  solveEnvelope(factor: Address, firsts: Address, bases: Address, n: number, x: Address): void;
  gather(source: Address, places: Address, count: number, out: Address): void;
  scatter(values: Address, places: Address, count: number, out: Address, size: number): void;
  isIdentity(places: Address, count: number): 0 | 1;
  inner(x: Address, y: Address, count: number): number;
  mix(out: Address, a: number, x: Address, b: number, y: Address, count: number): void;
  mixInner(out: Address, a: number, x: Address, b: number, y: Address, z: Address, count: number): number;
}

/** The kernels on a memory of their own, which is free from the address `first` on. */
export interface Instance {
  readonly kernels: Kernels;
  readonly buffer: ArrayBuffer;
  readonly first: Address;
}

const PAGE = 65536;

let compiled: WebAssembly.Module | undefined;
/** A failure is kept too, so that a content security policy is tried, and reports a violation, only once. */
let shared: Instance | Error | undefined;

/**
 * A new instance with room for so many bytes. A memory is never grown: that detaches its buffer, and from the first
 * detached buffer on, V8 slows down every typed array of the program.
 */
function newInstance(room: number): Instance {
  if (!compiled) {
    const text = atob(BASE64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    compiled = new WebAssembly.Module(bytes);
  }
  // One page more, for the kernels' own data.
  const memory = new WebAssembly.Memory({ initial: 1 + Math.ceil(room / PAGE) });
  const kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;
  return { kernels, buffer: memory.buffer, first: 64 * Math.ceil(kernels.heapBase() / 64) };
}

/** A new instance for a kernel that is optional, or `undefined` if the memory is not to be had. */
export function spareInstance(room: number): Instance | undefined {
  try {
    return newInstance(room);
  } catch {
    return;
  }
}

function load(): Instance | Error {
  try {
    return newInstance(PAGE);
  } catch (cause) {
    return new Error(`wasmBackend cannot load WebAssembly with SIMD here (${cause}). Use jsBackend.`, { cause });
  }
}

/** The instance of the dense kernels, compiled on first use. A larger one replaces it if it lacks the room. */
export function sharedInstance(room = 0): Instance {
  shared ??= load();
  if (shared instanceof Error) throw shared;
  try {
    // Some room to spare keeps a series of growing matrices from making an instance each.
    if (shared.first + room > shared.buffer.byteLength) shared = newInstance(room + Math.min(room, 2 ** 24));
  } catch (cause) {
    throw new RangeError(`The matrix needs ${Math.ceil(room / 1e6)} MB, and does not fit in WebAssembly memory.`, {
      cause,
    });
  }
  return shared;
}

/**
 * Whether `wasmBackend` can run here. It cannot where WebAssembly or its SIMD instructions are missing, or where a
 * content security policy forbids them. Never throws.
 */
export function wasmAvailable(): boolean {
  shared ??= load();
  return !(shared instanceof Error);
}
