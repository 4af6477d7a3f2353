// The playground's plots, as options for Observable Plot.
import * as Plot from "@observablehq/plot";
import type { Iteration } from "arcopt";
import { PALETTE } from "../plots/palette.js";
import { METHODS } from "./catalog.js";
import type { Entrant, Landscape, Pair, Progress, Rectangle } from "./messages.js";

/** Around the contour plot, in pixels. */
export const MARGINS = { marginLeft: 36, marginRight: 10, marginTop: 20, marginBottom: 32 };
const LEVELS = 18;

export function colorOf({ method }: Pick<Entrant, "method">): string {
  return PALETTE[Object.keys(METHODS).indexOf(method)];
}

/** The JS backend's line is broad and pale, so that the WASM one shows on top of it. */
function pen(run: Progress, runs: Progress[]): Plot.MarkOptions {
  const beneath = run.backend === "js" && runs.some(({ backend }) => backend === "wasm");
  return { stroke: colorOf(run), strokeWidth: beneath ? 7 : 1.75, strokeOpacity: beneath ? 0.25 : 1 };
}

function square(width: number, { view, variables }: Landscape): Plot.PlotOptions {
  return {
    ...MARGINS,
    height: width,
    x: { domain: view.x, label: variables[0], ticks: 6 },
    y: { domain: view.y, label: variables[1], ticks: 6 },
  };
}

/** Shades the cells that break an inequality, and draws each limit as a line, which is all that shows of an equality. */
function constraintMarks({ values, rows }: Landscape, grid: Plot.RasterOptions): Plot.Markish[] {
  const breaks = (cell: number): boolean =>
    rows.some((row) => row.lower < row.upper && !(row.values[cell] >= row.lower && row.values[cell] <= row.upper));
  const fills = Array.from(values, (_, cell) => (breaks(cell) ? "#d9534f40" : "transparent"));
  const edges = rows.map((row) =>
    Plot.contour(row.values, {
      ...grid,
      value: Plot.identity,
      thresholds: [...new Set([row.lower, row.upper])].filter(Number.isFinite),
      stroke: "#d9534f",
      strokeWidth: 1.5,
      clip: true,
      className: "limit",
    }),
  );
  return rows.length > 0
    ? [Plot.raster(fills, { ...grid, fill: Plot.identity, className: "infeasible" }), ...edges]
    : [];
}

export function contours(width: number, landscape: Landscape): Plot.PlotOptions {
  const { view, size, values } = landscape;
  // Quantiles suit any scale of f; they crowd towards the low values, where the paths end.
  const sorted = values.filter(Number.isFinite).sort();
  const levels = Array.from({ length: LEVELS }, (_, k) => sorted[Math.floor((k / LEVELS) ** 1.9 * sorted.length)]);
  const grid = { width: size, height: size, x1: view.x[0], x2: view.x[1], y1: view.y[0], y2: view.y[1] };
  const outside = Plot.raster(values, { ...grid, fill: (f: number) => (Number.isFinite(f) ? "transparent" : "#8888") });
  const contour = Plot.contour(values, {
    ...grid,
    // Plot would fill a gap from its neighbours, and draw contours where f has no value.
    value: (f: number) => (Number.isFinite(f) ? f : sorted.at(-1)),
    thresholds: [...new Set(levels)],
    fill: "var(--vp-c-brand-1)",
    fillOpacity: 0.013,
    stroke: "var(--vp-c-brand-1)",
    strokeOpacity: 0.35,
    strokeWidth: 0.7,
    clip: true,
  });
  return {
    ...square(width, landscape),
    marks: [
      sorted.length > 0 ? contour : null,
      sorted.length < values.length ? outside : null,
      ...constraintMarks(landscape, grid),
      Plot.frame({ opacity: 0.4 }),
    ],
  };
}

/** SVG holds single precision, so a point very far out is drawn nearer, in the same direction. */
function drawable(point: ArrayLike<number>, view: Rectangle): number[] {
  const axes = [view.x, view.y];
  const offsets = axes.map(([low, high], k) => (point[k] - low) / (high - low));
  const excess = Math.max(1, ...offsets.map((offset) => Math.abs(offset) / 1e4));
  return axes.map(([low, high], k) => low + (offsets[k] / excess) * (high - low));
}

export function paths(
  width: number,
  landscape: Landscape,
  { start, bounds }: { start: Pair; bounds: Rectangle },
  runs: Progress[],
): Plot.PlotOptions {
  const { view } = landscape;
  const clamp = (value: number, [low, high]: Pair): number => Math.min(Math.max(value, low), high);
  const [left, right] = bounds.x.map((value) => clamp(value, view.x));
  const [bottom, top] = bounds.y.map((value) => clamp(value, view.y));
  const outside = [
    [view.x[0], left, ...view.y],
    [right, view.x[1], ...view.y],
    [left, right, view.y[0], bottom],
    [left, right, top, view.y[1]],
  ];
  const at = { x: ({ x }: Iteration) => drawable(x, view)[0], y: ({ x }: Iteration) => drawable(x, view)[1] };
  const tried = {
    x: ({ trial }: Iteration) => drawable(trial, view)[0],
    y: ({ trial }: Iteration) => drawable(trial, view)[1],
  };
  const marks = runs.flatMap((run) => {
    const color = colorOf(run);
    const accepted = run.iterations.filter((step) => step.accepted);
    const rejected = run.iterations.filter((step) => !step.accepted);
    const switches = run.iterations.filter((step) => step.switched);
    const ends = { x1: at.x, y1: at.y, x2: tried.x, y2: tried.y };
    return [
      Plot.link(rejected, { ...ends, stroke: color, strokeWidth: 1, strokeDasharray: "3 3" }),
      Plot.dot(rejected, { ...tried, symbol: "times", r: 3.5, stroke: color, className: "rejected" }),
      Plot.line(accepted, { ...at, ...pen(run, runs) }),
      Plot.dot(accepted, { ...at, r: 2.5, fill: color, className: "accepted" }),
      Plot.dot(switches, { ...at, symbol: "diamond2", r: 7, stroke: color, className: "switch" }),
      Plot.dot(run.result ? [run.result] : [], { ...at, symbol: "star", r: 6, fill: color, stroke: "var(--vp-c-bg)" }),
    ];
  });
  return {
    ...square(width, landscape),
    axis: null,
    clip: true,
    marks: [
      Plot.rect(outside, { x1: "0", x2: "1", y1: "2", y2: "3", fill: "currentColor", fillOpacity: 0.3 }),
      ...marks,
      Plot.dot([start], { r: 6, stroke: "var(--vp-c-text-1)", strokeWidth: 2 }),
    ],
  };
}

/** One field of the iterations on a logarithmic axis, with a row for zero below it. A dashed rule marks each switch. */
export function history(runs: Progress[], field: "gradientNorm" | "weight"): Plot.PlotOptions {
  const last = Math.max(1, ...runs.map(({ iterations }) => iterations.at(-1)?.iteration ?? 0));
  const all = runs.flatMap(({ iterations }) => iterations.map((step) => Math.log10(step[field])));
  const exponents = all.filter(Number.isFinite);
  const [least, most] = exponents.length > 0 ? [Math.min(...exponents), Math.max(...exponents)] : [0, 1];
  const gap = Math.max(1, Math.ceil((most - least) / 5));
  const low = gap * Math.floor(least / gap);
  const ticks = Array.from({ length: Math.max(1, Math.ceil((most - low) / gap)) + 1 }, (_, k) => low + k * gap);
  const zero = low - gap;
  if (all.includes(-Infinity)) ticks.unshift(zero);
  const place = { x: "iteration", y: (step: Iteration) => Math.max(zero, Math.log10(step[field])) };
  const long = last > 1000;
  const decades = Array.from({ length: Math.floor(Math.log10(last)) + 1 }, (_, k) => 10 ** k);
  return {
    height: 250,
    marginLeft: 42,
    marginTop: 10,
    marginBottom: 34,
    x: {
      type: long ? "symlog" : "linear",
      domain: [0, last],
      label: "iteration",
      ticks: long ? decades : Math.min(last, 6),
      tickFormat: new Intl.NumberFormat("en", { notation: "compact" }).format,
    },
    y: {
      domain: [ticks[0], ticks.at(-1)],
      ticks,
      tickFormat: (k) => (k === zero ? "0" : `1e${k}`),
      grid: true,
      label: null,
    },
    marks: runs.flatMap((run) => [
      Plot.ruleX(
        run.iterations.filter((step) => step.switched),
        { x: "iteration", stroke: colorOf(run), strokeDasharray: "4 3" },
      ),
      Plot.line(run.iterations, { ...place, ...pen(run, runs), className: "history" }),
      Plot.dot(last <= 100 ? run.iterations : [], { ...place, r: 2, fill: colorOf(run) }),
    ]),
  };
}
