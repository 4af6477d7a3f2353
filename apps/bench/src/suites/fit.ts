// Fits by arcopt beside ml-levenberg-marquardt and SciPy's curve_fit from the same start, and fits with no start.
import { fit } from "arcopt";
import { levenbergMarquardt } from "ml-levenberg-marquardt";
import { againstCurveFit } from "../fit/curve-fit.js";
import { withoutStart } from "../fit/no-start.js";
import { figure, type Table } from "../table.js";
import { bestTime } from "../timing.js";

const FORMULA = "y ~ a * exp(-b * x) + h * exp(-((x - c) / w)^2)";
const START = { a: 4, b: 0.2, h: 2, c: 5.5, w: 1.2 };
/** The digits of each parameter that the peer must share with arcopt's answer. */
const DIGITS = 6;

type Points = { x: Float64Array; y: Float64Array };

function curve(x: number, a: number, b: number, h: number, c: number, w: number): number {
  const z = (x - c) / w;
  return a * Math.exp(-b * x) + h * Math.exp(-z * z);
}

function slopes([a, b, h, c, w]: number[]): (x: number) => number[] {
  return (x) => {
    const z = (x - c) / w;
    const decay = Math.exp(-b * x);
    const peak = Math.exp(-z * z);
    return [decay, -a * x * decay, peak, (2 * h * peak * z) / w, (2 * h * peak * z * z) / w];
  };
}

function points(rows: number): Points {
  let seed = 1;
  const noise = () => {
    seed = (seed * 16807) % 2147483647;
    return seed / 2147483647 - 0.5;
  };
  const x = new Float64Array(rows).map((_, i) => (10 * i) / rows);
  return { x, y: x.map((at) => curve(at, 5, 0.3, 3, 6, 0.8) + 0.4 * noise()) };
}

function ours(data: Points, asFormula: boolean): number[] {
  const result = fit({
    model: asFormula ? FORMULA : ({ x }, p) => curve(x, p.a, p.b, p.h, p.c, p.w),
    data,
    start: START,
  });
  if (!result.converged) throw new Error(result.message);
  return Object.values(result.parameters);
}

function peer(data: Points, exact: boolean, maxIterations: number): number[] {
  const derivatives = exact ? { jacobianFunction: slopes } : { gradientDifference: 1e-7 };
  const options = { initialValues: Object.values(START), errorTolerance: 0, maxIterations, ...derivatives };
  return levenbergMarquardt(
    data,
    ([a, b, h, c, w]) =>
      (x) =>
        curve(x, a, b, h, c, w),
    options,
  ).parameterValues;
}

/** The peer cannot tell when a fit with noise has converged, so it gets the fewest iterations that reach the answer. */
function fewestIterations(data: Points, exact: boolean, answer: number[]): number {
  for (let iterations = 1; iterations <= 30; iterations++) {
    if (peer(data, exact, iterations).every((value, j) => Math.abs(value / answer[j] - 1) < 10 ** -DIGITS))
      return iterations;
  }
  throw new Error("The two fits do not agree.");
}

export default async function (): Promise<Table[]> {
  const [small, large] = [points(100_000), points(1_000_000)];
  const race = [true, false].map((exact) => {
    const iterations = fewestIterations(small, exact, ours(small, exact));
    const [mine, theirs] = [bestTime(() => ours(small, exact)), bestTime(() => peer(small, exact, iterations))];
    return {
      derivatives: exact ? "exact (a formula; the peer's written by hand)" : "differences of a function",
      "arcopt (s)": figure(mine),
      "ml-levenberg-marquardt (s)": figure(theirs),
      "times as fast": figure(theirs / mine),
    };
  });
  const times = [small, large].map((data) => bestTime(() => ours(data, true)));
  const growth = [small, large].map(({ x }, k) => ({
    rows: x.length,
    "arcopt (s)": figure(times[k]),
    ratio: figure(times[k] / times[0]),
  }));
  return [
    { title: `A fit of 5 parameters to 100,000 rows, to ${DIGITS} digits`, rows: race },
    { title: "The same formula on more rows", rows: growth },
    againstCurveFit(),
    withoutStart(),
  ];
}
