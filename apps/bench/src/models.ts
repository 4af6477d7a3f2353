// The statistical models of the reference material, each loaded twice: as it is, and with the directive added.
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { jsBackend } from "arcopt";
import { shared } from "./shared.js";

interface Module {
  f(x: ArrayLike<number>): number;
  x0: number[];
  lower?: number[];
  upper?: number[];
}

export interface Model extends Module {
  name: string;
  marked: Module["f"];
  reference: { f: number; x: number[]; standardErrors: (number | null)[] };
}

export async function loadModels(): Promise<Model[]> {
  await import("arcopt/register");
  const references = JSON.parse(readFileSync(shared("models/reference.json"), "utf8"));
  const folder = mkdtempSync(join(tmpdir(), "arcopt-models-"));
  symlinkSync(shared("models/data"), join(folder, "data"), "junction");
  const models: Model[] = [];
  try {
    for (const [name, reference] of Object.entries<Model["reference"]>(references)) {
      const [original, copy] = [shared(`models/${name}.mjs`), join(folder, `${name}.mjs`)];
      writeFileSync(copy, `"use derivatives";\n${readFileSync(original, "utf8")}`);
      const plain: Module = await import(original.href);
      models.push({ ...plain, name, reference, marked: (await import(pathToFileURL(copy).href)).f });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  return models;
}

/**
 * The largest relative difference between R's standard errors and those of a Hessian. Equivalent optima have their
 * labels switched, so both lists are compared in sorted order. An infinite estimate has no standard error.
 */
export function standardErrorGap(hessian: Float64Array, expected: (number | null)[]): number {
  const n = expected.length;
  const finite = expected.flatMap((value, j) => (value === null ? [] : [j]));
  const scale = finite.map((j) => Math.sqrt(hessian[j * n + j]));
  const scaled = finite.flatMap((i, p) => finite.map((j, q) => hessian[i * n + j] / scale[p] / scale[q]));
  const m = finite.length;
  const { values, vectors } = jsBackend.eig(Float64Array.from(scaled), m);
  const found = scale.map(
    (unit, p) => Math.sqrt(values.reduce((sum, value, k) => sum + vectors[k * m + p] ** 2 / value, 0)) / unit,
  );
  const sorted = (list: number[]) => list.sort((a, b) => a - b);
  const wanted = sorted(finite.map((j) => expected[j] as number));
  return Math.max(...sorted(found).map((value, p) => Math.abs(value / wanted[p] - 1)));
}
