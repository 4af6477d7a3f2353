import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { Result } from "arcopt";
import { scipy } from "../shared.js";
import { figure, type Table } from "../table.js";
import { inTurns } from "../timing.js";

type Measurement = Pick<Result, "status" | "iterations" | "evaluations"> & { megabytes: number; seconds: number };

function measure(name: string, n: number): Measurement {
  const script = fileURLToPath(new URL("../large-solve.js", import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, name, String(n)], { encoding: "utf8" }));
}

/** Rosenbrock valleys with Hessian products and with the gradient alone, up to a million variables. */
export default async function (): Promise<Table[]> {
  const [speed, growth]: Table["rows"][] = [[], []];
  for (const name of ["product", "gradient"]) {
    const [base, million] = [measure(name, 100_000), measure(name, 1_000_000)];
    const [seconds, peer, longer] = inTurns(
      5,
      () => measure(name, 100_000).seconds,
      () => scipy(name, 100_000).seconds,
      () => measure(name, 1_000_000).seconds,
    );
    speed.push({
      case: name,
      status: base.status,
      iterations: base.iterations,
      gradients: base.evaluations.gradient,
      products: base.evaluations.hessianProduct,
      "arcopt (s)": figure(seconds),
      "SciPy (s)": figure(peer),
      "times as fast": figure(peer / seconds),
    });
    growth.push({
      case: name,
      status: million.status,
      "arcopt (s)": figure(longer),
      "times n = 100,000": figure(longer / seconds),
      "peak MB": figure(million.megabytes),
    });
  }
  return [
    { title: "Synthetic problems without a matrix, n = 100,000", rows: speed },
    { title: "Synthetic problems without a matrix, n = 1,000,000", rows: growth },
  ];
}
