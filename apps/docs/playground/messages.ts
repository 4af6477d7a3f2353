// What the page and its worker say to each other.
import type { Iteration, Result } from "arcopt";
import type { Backend, Method } from "./catalog.js";

export type Pair = [number, number];

export interface Rectangle {
  x: Pair;
  y: Pair;
}

export interface Entrant {
  method: Method;
  backend: Backend;
}

export interface Job {
  formula: string;
  constraints: string[];
  start: Pair;
  bounds: Rectangle;
  view: Rectangle;
  entrants: Entrant[];
  maxIterations: number;
  /** Whether to pause after each iteration. */
  slow: boolean;
}

/** The objective at the centres of `size × size` cells of the view, by rows from the bottom. */
export interface Landscape {
  variables: [string, string];
  view: Rectangle;
  size: number;
  values: Float64Array;
  /** One for each row of the constraints. */
  rows: SampledRow[];
}

/** A constraint's values on the same cells, and its limits. */
export interface SampledRow {
  values: Float64Array;
  lower: number;
  upper: number;
}

/** A run so far. */
export interface Progress extends Entrant {
  /** Of a long run, a sample. */
  iterations: Iteration[];
  rejected: number;
  milliseconds: number;
  result?: Result;
  error?: string;
}

/** What is wrong with a job, and for a formula, where. */
export interface Mistake {
  message: string;
  span?: { position: number; length: number };
  /** The constraint that is wrong, if it is not the formula. */
  constraint?: string;
}

/** A new job replaces the one before it. After a report on unfinished runs, the next one waits for `drawn`. */
export type Command = { id: number; job: Job } | "stop" | "drawn";

/** `runs` holds only the iterations that have not been reported yet. */
export type Report = { id: number } & (
  | { mistake: Mistake }
  | { landscape: Landscape }
  | { runs: Progress[]; finished: boolean }
);
