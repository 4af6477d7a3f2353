// Works out what the plots show: the points, and a curve with its bands for each group of rows.
import type { FitResult } from "arcopt";
import { cellText } from "./format.js";
import type { Cell, Curve, Picture } from "./messages.js";

/** More points than this slow the page and show nothing new. */
const MOST_POINTS = 3000;
/** More curves than this cannot be told apart. */
const MOST_CURVES = 11;
const STEPS = 200;

type Inputs = Record<string, Cell[]>;

export function pictureOf(result: FitResult, inputs: Inputs, model: string): Picture {
  const { fitted, residuals, predictors } = result;
  const isCategory = (name: string): boolean =>
    Object.hasOwn(result.levels, name) || typeof inputs[name][0] === "boolean";
  const [categories, measured] = [predictors.filter(isCategory), predictors.filter((name) => !isCategory(name))];
  const labels = Array.from(fitted, (_, row) => categories.map((name) => cellText(inputs[name][row])).join(", "));
  const distinct = [...new Set(labels)];
  const groups = distinct.length <= MOST_CURVES ? distinct : [];
  const along = measured.length === 1 && groups.length > 0 ? measured[0] : undefined;
  const x = along === undefined ? Array.from(fitted) : inputs[along].map(Number);

  const curves = groups.flatMap((label) => {
    if (along === undefined) return [];
    const row = labels.indexOf(label);
    const grid = gridOver(x.filter((_, k) => labels[k] === label));
    const cells = inputs[along][row] instanceof Date ? grid.map((time) => new Date(time)) : grid;
    const constant = categories.map((name) => [name, grid.map(() => inputs[name][row])]);
    return curveAt(result, grid, Object.fromEntries([[along, cells], ...constant]));
  });
  return {
    axis:
      along === undefined
        ? { label: "fitted value", kind: "fitted" }
        : { label: along, kind: inputs[along][0] instanceof Date ? "date" : "number" },
    response: (/^(`[^`]*`|[^~`])*/.exec(model)?.[0] ?? "").replaceAll("`", "").trim(),
    groups,
    points: sample(residuals).map((row) => ({
      x: x[row],
      y: fitted[row] + residuals[row],
      residual: residuals[row],
      group: Math.max(0, groups.indexOf(labels[row])),
    })),
    curves,
  };
}

function curveAt(result: FitResult, x: number[], grid: Inputs): Curve {
  const [confidence, prediction] = [result.bands(grid), result.bands(grid, { kind: "prediction" })];
  return { x, fitted: confidence.fitted, bands: { confidence, prediction } };
}

/** Even steps across the values, and even ratios too if they are positive, so that either kind of axis is smooth. */
function gridOver(values: number[]): number[] {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const shares = Array.from({ length: STEPS + 1 }, (_, k) => k / STEPS);
  const ratios = low > 0 ? shares.map((share) => low * (high / low) ** share) : [];
  return [...shares.map((share) => low + share * (high - low)), ...ratios].sort((a, b) => a - b);
}

/** The rows to draw. A sample of a long table keeps the largest residual, so that an outlier shows. */
function sample(residuals: Float64Array): number[] {
  const { length } = residuals;
  if (length <= MOST_POINTS) return [...residuals.keys()];
  const worst = residuals.reduce((most, value, row) => (Math.abs(value) > Math.abs(residuals[most]) ? row : most), 0);
  // Multiples of the golden ratio spread evenly, and fall in step with no pattern in the order of the rows.
  const golden = (Math.sqrt(5) - 1) / 2;
  const spread = Array.from({ length: MOST_POINTS - 1 }, (_, k) => Math.floor(((k * golden) % 1) * length));
  return [...new Set([worst, ...spread])];
}
