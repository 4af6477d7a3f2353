// What `differentiate` costs. Times are the processor's, and each is set against a peer in the same run.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { differentiate, minimize, type Objective } from "arcopt";
import { loadModels, type Model, standardErrorGap } from "../models.js";
import { figure, type Table } from "../table.js";
import { inTurns } from "../timing.js";

/** A measurement lasts at least this many seconds, since the clock counts in microseconds at best. */
const SHORTEST = 0.005;

function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Measures the time of one call of `run`, which gets the number of the call. */
function timed(run: (call: number) => unknown): () => number {
  let [batch, calls] = [1, 0];
  return () => {
    for (; ; batch *= 2) {
      const begun = processorTime();
      for (let k = 0; k < batch; k++) run(calls++);
      const time = processorTime() - begun;
      if (time >= SHORTEST) return time / batch;
    }
  };
}

const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1];

function measure({ name, f, marked, x0, lower, upper, reference }: Model) {
  const differentiated = differentiate(marked);
  const result = minimize(differentiated, x0, { lower, upper });
  const points = [1, 2, 3].map((k) => result.x.map((value, j) => value * (1 + 1e-5 * k * Math.sin(j + 1))));
  const atPoints = (compute: (x: Float64Array) => unknown) => timed((call) => compute(points[call % points.length]));
  const [plain, ...others] = inTurns(8, ...[f, marked, differentiated.gradient, differentiated.hessian].map(atPoints));
  const [withTape, alone] = inTurns(
    5,
    timed(() => minimize(differentiate(marked), x0, { lower, upper })),
    timed(() => minimize(f, x0, { lower, upper })),
  );
  const isSolved = Math.abs(result.f / reference.f - 1) <= 1e-6;
  return {
    model: name,
    solved: isSolved ? "yes" : "no",
    status: result.status,
    "standard errors, from R's": figure(standardErrorGap(differentiated.hessian(result.x), reference.standardErrors)),
    "marked f": figure(others[0] / plain),
    gradient: figure(others[1] / plain),
    Hessian: figure(others[2] / plain),
    "solve, against f alone": figure(withTape / alone),
  };
}

function chain(x: Float64Array): number {
  let sum = 0;
  for (let i = 1; i < x.length; i++) sum += 100 * (x[i] - x[i - 1] ** 2) ** 2 + (1 - x[i - 1]) ** 2;
  return sum;
}

function chainByHand(n: number): Objective {
  // The diagonal comes first, and then the entries below it.
  const rows = Int32Array.from({ length: 2 * n - 1 }, (_, k) => (k < n ? k : k - n + 1));
  const columns = rows.map((row, k) => (k < n ? row : row - 1));
  return {
    f: chain,
    gradient(x, out) {
      for (let i = 1; i < n; i++) {
        const gap = x[i] - x[i - 1] ** 2;
        out[i] += 200 * gap;
        out[i - 1] -= 400 * gap * x[i - 1] + 2 * (1 - x[i - 1]);
      }
    },
    sparseHessian(x) {
      const values = new Float64Array(rows.length);
      for (let i = 1; i < n; i++) {
        values[i] += 200;
        values[i - 1] += 1200 * x[i - 1] ** 2 - 400 * x[i] + 2;
        values[n + i - 1] = -400 * x[i - 1];
      }
      return { rows, columns, values };
    },
  };
}

function chainTable(n = 10_000): Table {
  const x0 = new Float64Array(n).map((_, i) => 1.2 + 0.1 * Math.sin(i));
  const solve = (objective: Objective) => {
    const result = minimize(objective, x0);
    if (!result.converged) throw new Error(result.message);
  };
  const [automatic, byHand] = inTurns(
    5,
    timed(() => solve(differentiate(chain))),
    timed(() => solve(chainByHand(n))),
  );
  const row = {
    "differentiate (s)": figure(automatic),
    "by hand (s)": figure(byHand),
    ratio: figure(automatic / byHand),
  };
  return { title: `Rosenbrock's chain of ${n.toLocaleString("en")} variables, with a sparse Hessian`, rows: [row] };
}

function rowsTable(): Table {
  const script = fileURLToPath(new URL("../row-fit.js", import.meta.url));
  const run = (model: string) => JSON.parse(execFileSync(process.execPath, [script, model], { encoding: "utf8" }));
  const turns = [1, 2, 3].map(() => ({ formula: run("formula"), differentiate: run("differentiate") }));
  const runs = (["formula", "differentiate"] as const).map((model) => ({
    model,
    seconds: Math.min(...turns.map((turn) => turn[model].seconds)),
    megabytes: Math.max(...turns.map((turn) => turn[model].megabytes)),
  }));
  const rows = runs.map(({ model, seconds, megabytes }) => ({
    model,
    "time (s)": figure(seconds),
    ratio: figure(seconds / runs[0].seconds),
    "peak memory (MB)": figure(megabytes),
  }));
  return { title: "A function of one row, fitted to a million rows", rows };
}

export default async function (): Promise<Table[]> {
  // A process inherits the peak memory of its parent, so those run while this one is still small.
  const millionRows = rowsTable();
  const rows = (await loadModels()).map(measure);
  const columns = Object.entries(rows[0]).flatMap(([column, value]) => (typeof value === "number" ? [column] : []));
  const medians = columns.map((column) => [column, median(rows.map((row) => row[column as "gradient"]))]);
  const last = { model: "median", solved: rows.filter(({ solved }) => solved === "yes").length, status: "" };
  return [
    {
      title: "Statistical models with differentiate: the times of single calls are in plain calls of f",
      rows: [...rows, { ...last, ...Object.fromEntries(medians) }],
    },
    chainTable(),
    millionRows,
  ];
}
