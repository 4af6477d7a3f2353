// The page's plots, as options for Observable Plot.
import * as Plot from "@observablehq/plot";
import { PALETTE } from "../plots/palette.js";
import { format } from "./format.js";
import type { BandKind, Picture } from "./messages.js";

export interface View {
  band: BandKind;
  logarithmic: boolean;
}

export function allowsLogarithm({ axis, points, curves }: Picture): boolean {
  return axis.kind !== "date" && points.every(({ x }) => x > 0) && curves.every(({ x }) => x[0] > 0);
}

const tick = (value: number): string => format(value, 12);

/** Both plots have the same horizontal axis, so that a residual lies below its point. */
function frame(width: number, picture: Picture, view: View, label: string): Plot.PlotOptions {
  const { axis, points, curves } = picture;
  const all = [...points.map(({ x }) => x), ...curves.flatMap(({ x }) => [x[0], x[x.length - 1]])];
  const type = axis.kind === "date" ? "utc" : view.logarithmic && allowsLogarithm(picture) ? "log" : "linear";
  return {
    marginLeft: 56,
    marginTop: 26,
    marginBottom: 42,
    inset: 8,
    x: {
      type,
      label: axis.label,
      domain: [Math.min(...all), Math.max(...all)],
      ticks: Math.max(3, width / 110),
      tickFormat: { linear: tick, log: "~g", utc: undefined }[type],
    },
    y: { label, grid: true, tickFormat: tick },
  };
}

function dots({ points }: Picture, y: "y" | "residual"): Plot.Markish {
  const crowded = points.length > 300;
  const fill = ({ group }: Picture["points"][number]): string => PALETTE[group];
  return Plot.dot(points, {
    x: "x",
    y,
    fill,
    r: crowded ? 1.5 : 3.5,
    fillOpacity: crowded ? 0.4 : 0.9,
    className: "points",
  });
}

export function fitChart(width: number, picture: Picture, view: View): Plot.PlotOptions {
  const { points, curves, response } = picture;
  const options = frame(width, picture, view, response);
  const bands = curves.map(({ x, bands }, group) => {
    const { lower, upper } = bands[view.band];
    return Plot.areaY(x, { x, y1: lower, y2: upper, fill: PALETTE[group], fillOpacity: 0.16, className: "band" });
  });
  const lines = curves.map(({ x, fitted }, group) =>
    Plot.line(x, { x, y: fitted, stroke: PALETTE[group], strokeWidth: 2, className: "curve" }),
  );
  const equality = Plot.line(curves.length === 0 ? points : [], { x: "x", y: "x", sort: "x", strokeDasharray: "4 4" });
  return {
    ...options,
    height: Math.min(420, Math.max(260, 0.6 * width)),
    y: { ...options.y, domain: verticalRange(picture, view) },
    clip: true,
    marks: [...bands, ...lines, equality, dots(picture, "y")],
  };
}

/** Takes in the points, and the curves and bands as far as they stay near them. A pole would flatten all else. */
function verticalRange({ points, curves }: Picture, view: View): [number, number] {
  const observed = points.map(({ y }) => y);
  const [low, high] = [Math.min(...observed), Math.max(...observed)];
  const reach = (high - low) / 2 || Math.abs(high) || 1;
  const drawn = curves.flatMap(({ fitted, bands }) => [
    ...fitted,
    ...bands[view.band].lower,
    ...bands[view.band].upper,
  ]);
  const all = [...observed, ...drawn.filter(Number.isFinite)];
  return [Math.max(Math.min(...all), low - reach), Math.min(Math.max(...all), high + reach)];
}

export function residualChart(width: number, picture: Picture, view: View): Plot.PlotOptions {
  return {
    ...frame(width, picture, view, "residual"),
    height: 190,
    marks: [Plot.ruleY([0]), dots(picture, "residual")],
  };
}
