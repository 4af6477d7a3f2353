// What the page and its worker say to each other.
import type { FitResult, TableColumn, TableError, TableOptions } from "arcopt";

export type Columns = Record<string, TableColumn>;
export type Cell = TableColumn[number];
export type BandKind = "confidence" | "prediction";

export interface Job {
  /** Changes whenever `source` or `options` does, so that the worker reads a table only once. */
  tableId: number;
  source: string | File;
  options: TableOptions;
  /** If it is empty, the worker suggests a model. */
  model: string;
  start: Record<string, number>;
  omit: boolean;
}

/** What the page shows of a table. */
export interface Preview {
  rows: number;
  columns: { name: string; kind: string; missing: number; first: Cell[] }[];
  notes: string[];
}

export interface Estimate {
  name: string;
  value: number;
  standardError: number;
  pValue: number;
  wald: [number, number];
  profile?: [number, number];
  flag?: string;
}

/** The model along the horizontal axis, for one group of rows. */
export interface Curve {
  x: number[];
  fitted: Float64Array;
  bands: Record<BandKind, { lower: Float64Array; upper: Float64Array }>;
}

/** What the plots show. Without a single predictor to plot against, `x` is the fitted value. */
export interface Picture {
  axis: { label: string; kind: "number" | "date" | "fitted" };
  response: string;
  groups: string[];
  /** Of a long table, a sample. */
  points: { x: number; y: number; residual: number; group: number }[];
  curves: Curve[];
}

type Figures = "converged" | "status" | "message" | "fitted" | "residuals" | "omitted";
type Statistics = "residualStandardError" | "degreesOfFreedom" | "rSquared" | "aic";

export interface Outcome extends Pick<FitResult, Figures | Statistics> {
  model: string;
  estimates: Estimate[];
  picture: Picture;
  /** The predictors, in the rows that took part. */
  inputs: Record<string, Cell[]>;
  /** The left side of the model, in the same rows. */
  observed: Cell[];
  /** The places of those rows in the table, counting from 1. */
  rows: number[];
}

export interface Mistake {
  field: "data" | "model" | "start";
  message: string;
  /** A formula in three pieces, of which the middle one is wrong. */
  quotation?: [string, string, string];
  remedies?: TableError["remedies"];
}

/** A job ends with `finished` or with `mistake`. */
export type Report =
  | { progress: string }
  | { preview: Preview }
  | { suggestion: string }
  | { outcome: Outcome }
  | { finished: true }
  | { mistake: Mistake };
