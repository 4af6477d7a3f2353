// The dense kernels of both backends, beside LAPACK's.
import type { LinAlg } from "@arcopt/core";
import { jsBackend } from "@arcopt/linalg-js";
import { wasmBackend } from "@arcopt/linalg-wasm";
import { scipy, shared } from "../shared.js";
import { figure, type Table } from "../table.js";
import { bestTime } from "../timing.js";

const ORDER = 500;

function againstPeers(a: Float64Array): Table {
  const rows = (["chol", "eig"] as const).map((kernel) => {
    const time = (backend: LinAlg): number => bestTime(() => backend[kernel](a, ORDER));
    const [js, wasm, lapack] = [time(jsBackend), time(wasmBackend), scipy(kernel, ORDER).seconds];
    return {
      kernel,
      "js, ms": figure(1000 * js),
      "wasm, ms": figure(1000 * wasm),
      "LAPACK, ms": figure(1000 * lapack),
      "js ÷ wasm": figure(js / wasm),
      "wasm ÷ LAPACK": figure(wasm / lapack),
    };
  });
  return { title: `Dense kernels at n = ${ORDER}`, rows };
}

/** The inner kernel is not exported by the package, so this compiles it from the package's source. */
async function againstBareLoop(): Promise<Table> {
  const { compile } = await import(new URL("../scripts/compile.js", import.meta.resolve("@arcopt/linalg-wasm")).href);
  const env = { memory: new WebAssembly.Memory({ initial: 1 }) };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(await compile("rates.ts")), { env });
  const best = { kernel: 0, bare: 0 };
  // Short turns, so that both see the same load and clock speed.
  for (let turn = 0; turn < 10_000; turn++) {
    for (const name of ["kernel", "bare"] as const) {
      const begun = performance.now();
      const flops = (exports[name] as (rounds: number) => number)(200);
      best[name] = Math.max(best[name], flops / (performance.now() - begun) / 1e6);
    }
  }
  const row = {
    "kernel, Gflop/s": figure(best.kernel),
    "bare loop, Gflop/s": figure(best.bare),
    ratio: figure(best.kernel / best.bare),
  };
  return { title: "The inner multiply kernel against SIMD arithmetic on registers alone", rows: [row] };
}

/** The calls that a solve makes. Small ones are timed in batches, since one is quicker than reading the clock. */
function perCall(a: Float64Array, n: number): Record<string, number> {
  const batch = Math.ceil(20_000 / n ** 2);
  const time = (call: () => unknown): number => {
    const seconds = bestTime(() => {
      for (let k = 0; k < batch; k++) call();
    });
    return figure((1e6 * seconds) / batch);
  };
  const v = new Float64Array(n).fill(1);
  const out = new Float64Array(n);
  const held = wasmBackend.hold(a, n);
  const factor = held.chol(0);
  return {
    n,
    hold: time(() => wasmBackend.hold(a, n)),
    multiply: time(() => held.multiply(v, out)),
    "chol(shift)": time(() => held.chol(1)),
    solve: time(() => wasmBackend.solve(factor, v)),
    tridiagonalize: time(() => wasmBackend.tridiagonalize(a, n)),
  };
}

export default async function (): Promise<Table[]> {
  const { symmetricMatrix } = await import(shared("speed/problems.mjs").href);
  const definite = (n: number): Float64Array => {
    const a: Float64Array = symmetricMatrix(n);
    for (let i = 0; i < n; i++) a[i * n + i] += 1.25;
    return a;
  };
  return [
    againstPeers(definite(ORDER)),
    await againstBareLoop(),
    { title: "Microseconds per call of wasmBackend", rows: [10, ORDER].map((n) => perCall(definite(n), n)) },
  ];
}
