// Fits a million rows in a process of its own, and prints the processor time and the peak memory. The argument picks the model.
import { differentiate, fit } from "arcopt";

const ROWS = 1_000_000;
const FORMULA = "y ~ a * exp(-b * x) + h * exp(-((x - c) / w)^2)";
const START = { a: 4, b: 0.2, h: 2, c: 5.5, w: 1.2 };

const x = new Float64Array(ROWS).map((_, i) => (10 * i) / ROWS);
const y = x.map((at, i) => 5 * Math.exp(-0.3 * at) + 3 * Math.exp(-(((at - 6) / 0.8) ** 2)) + 0.2 * Math.sin(i * i));
const data = { x, y };
const begun = process.cpuUsage();
const result = fit({
  model:
    process.argv[2] === "formula"
      ? FORMULA
      : differentiate(({ x }, p) => p.a * Math.exp(-p.b * x) + p.h * Math.exp(-(((x - p.c) / p.w) ** 2))),
  data,
  start: START,
});
if (!result.converged) throw new Error(result.message);
const { user, system } = process.cpuUsage(begun);
const seconds = (user + system) / 1e6;
console.log(JSON.stringify({ seconds, megabytes: process.resourceUsage().maxRSS / 1024 }));
