import { checkOptions, is } from "../input/validate.js";
import type { Observer, Run } from "../run/parts.js";
import type { Iteration, IterationRecord } from "./result.js";

/** A record with its own copies of the points. */
export function withPoints(record: IterationRecord, { point, trial }: Run): Iteration {
  return { ...record, x: point.x.slice(), trial: (record.accepted ? point : trial).x.slice() };
}

export interface LogOptions {
  /** Takes each line. Default `console.log`. */
  write?: (line: string) => void;
  /** Logs every so many iterations, and every switch. Default 1. */
  every?: number;
}

/** An observer that prints a line per iteration. */
export function logger(options: LogOptions = {}): Observer {
  const { write = console.log, every = 1 } = checkOptions("logger", options, {
    write: is.callback,
    every: is.positiveCount,
  });
  const row = (cells: string[]): string => cells.map((cell, k) => cell.padStart([5, 15, 10, 10, 10][k] ?? 0)).join(" ");
  return ({ iteration, f, gradientNorm, rho, weight, kind, accepted, switched }) => {
    if (iteration === 0) write(row(["iter", "f", "gradient", "rho", "weight", "step"]));
    if (iteration % every !== 0 && !switched) return;
    const numbers = [gradientNorm, rho, weight].map((value) => (Number.isNaN(value) ? "" : value.toExponential(2)));
    const step = `${kind}${accepted ? "" : ", rejected"}${switched ? `; ${switched.reason}` : ""}`;
    write(row([String(iteration), f.toExponential(7), ...numbers, step]));
  };
}
