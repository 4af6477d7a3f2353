// Formulas fitted to a million rows, by arcopt and by SciPy's curve_fit, on the same data and from the same start.
import { execFileSync } from "node:child_process";
import { fit, formula } from "arcopt";
import { figure, type Table } from "../table.js";
import { inTurns } from "../timing.js";

const ROWS = 1_000_000;
const TURNS = 3;
/** The two answers must agree to this fraction. */
const AGREEMENT = 1e-4;

interface Curve {
  /** In a form that both arcopt and Python read. */
  text: string;
  truth: Record<string, number>;
  start: Record<string, number>;
}

const CURVES: Curve[] = [
  {
    text: "a * exp(-b * x) + h * exp(-((x - c) / w)**2)",
    truth: { a: 5, b: 0.3, h: 3, c: 6, w: 0.8 },
    start: { a: 4, b: 0.2, h: 2, c: 5.5, w: 1.2 },
  },
  { text: "a * exp(-b * x) + c", truth: { a: 5, b: 0.7, c: 1 }, start: { a: 3, b: 1, c: 0.5 } },
  { text: "a * x / (k + x)", truth: { a: 5, k: 2 }, start: { a: 3, k: 1 } },
];

/** Reads x and y from its input, and prints the time of the second of two fits, with the parameters. */
const SCIPY = `
import json, sys, time
import numpy as np
from scipy.optimize import curve_fit
start = json.loads(sys.argv[2])
model = eval(f"lambda x, {', '.join(start)}: {sys.argv[1]}", {"exp": np.exp})
x, y = np.frombuffer(sys.stdin.buffer.read()).reshape(2, -1)
for _ in range(2):
    begun = time.perf_counter()
    found, _ = curve_fit(model, x, y, list(start.values()))
print(json.dumps([time.perf_counter() - begun, *found]))
`;

function race({ text, truth, start }: Curve): Table["rows"][number] {
  const curve = formula(text, { variables: ["x", ...Object.keys(truth)] });
  const both = new Float64Array(2 * ROWS);
  const data = { x: both.subarray(0, ROWS), y: both.subarray(ROWS) };
  const values = Object.values(truth);
  for (let i = 0; i < ROWS; i++) {
    data.x[i] = (10 * i) / ROWS;
    data.y[i] = curve.f([data.x[i], ...values]) + 0.2 * Math.sin(i * i);
  }
  const ours = () => fit({ model: `y ~ ${text}`, data, start });
  const answer = Object.values(ours().parameters);
  const [mine, theirs] = inTurns(
    TURNS,
    () => {
      const begun = performance.now();
      if (!ours().converged) throw new Error(`${text} did not converge.`);
      return (performance.now() - begun) / 1000;
    },
    () => {
      const output = execFileSync("python3", ["-c", SCIPY, text, JSON.stringify(start)], {
        input: both,
        env: { ...process.env, OPENBLAS_NUM_THREADS: "1" },
      });
      const [seconds, ...found]: number[] = JSON.parse(`${output}`);
      if (found.some((value, j) => !(Math.abs(value / answer[j] - 1) < AGREEMENT))) throw new Error("The fits differ.");
      return seconds;
    },
  );
  return {
    model: text,
    "arcopt (s)": figure(mine),
    "curve_fit (s)": figure(theirs),
    "times as fast": figure(theirs / mine),
  };
}

export function againstCurveFit(): Table {
  return { title: "A formula fitted to a million rows, beside SciPy's curve_fit", rows: CURVES.map(race) };
}
