// A problem so small that the solver's own overhead is all of the time, against the npm package numeric.
import { createRequire } from "node:module";
import { minimize } from "arcopt";
import { figure, type Table } from "../table.js";
import { bestTime } from "../timing.js";

const f = (x: ArrayLike<number>): number => 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2;
const gradient = (x: ArrayLike<number>): number[] => [
  -400 * x[0] * (x[1] - x[0] ** 2) - 2 * (1 - x[0]),
  200 * (x[1] - x[0] ** 2),
];

export default async function (): Promise<Table[]> {
  const numeric = createRequire(import.meta.url)("numeric");
  const solvers: Record<string, () => ArrayLike<number>> = {
    arcopt: () => minimize({ f, gradient }, [-1.2, 1]).x,
    "numeric.uncmin": () => numeric.uncmin(f, [-1.2, 1], undefined, gradient).solution,
  };
  const seconds = Object.values(solvers).map((solve) => bestTime(solve, 5000));
  const rows = Object.entries(solvers).map(([solver, solve], k) => ({
    solver,
    "error in x": figure(Math.max(...Array.from(solve(), (value) => Math.abs(value - 1)))),
    microseconds: figure(1e6 * seconds[k]),
    "times as fast as numeric": figure(seconds[1] / seconds[k]),
  }));
  return [{ title: "Rosenbrock's function in two variables, with its gradient", rows }];
}
