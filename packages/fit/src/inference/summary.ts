import type { Estimates } from "./results.js";

/** Six significant digits, or a dash for a number that does not exist. */
export function figure(value: number, digits = 6): string {
  if (Number.isNaN(value)) return "-";
  return value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(digits - 1) : value.toPrecision(digits);
}

export function summarize(
  estimates: Omit<Estimates, "profileIntervals" | "derive" | "bands" | "summary">,
  notes: readonly string[],
): string {
  const { names, parameters, standardErrors, flags, logLikelihood, aic, bic, iterations } = estimates;
  const intervals = estimates.confidenceIntervals(0.95);
  const flagOf = (name: string) => (Object.hasOwn(flags, name) ? `  ${flags[name]?.replaceAll("-", " ")}` : "");
  const cells = [
    ["", "estimate", "std. error", "2.5%", "97.5%"],
    ...names.map((name) => {
      const spread = flagOf(name) ? [NaN, NaN, NaN] : [standardErrors[name], ...intervals[name]];
      return [name, figure(parameters[name]), figure(spread[0], 4), figure(spread[1]), figure(spread[2])];
    }),
  ];
  const widths = cells[0].map((_, k) => Math.max(...cells.map((row) => row[k].length)));
  const table = cells.map(([name, ...numbers], i) => {
    const line = name.padEnd(widths[0]) + numbers.map((cell, k) => cell.padStart(widths[k + 1] + 2)).join("");
    return i === 0 ? line : line + flagOf(name);
  });
  const criteria = `AIC ${figure(aic, 7)}${Number.isNaN(bic) ? "" : `, BIC ${figure(bic, 7)}`}`;
  return [
    estimates.converged
      ? `Converged after ${iterations} iteration${iterations === 1 ? "" : "s"}.`
      : `Not converged (${estimates.status}), so these are not the estimates. ${estimates.message}`,
    "",
    ...table,
    "",
    ...estimates.activeConstraints.map((text) => `The estimates are held by the constraint ${text}.`),
    ...notes,
    ...(Number.isNaN(logLikelihood) ? [] : [`Log-likelihood ${figure(logLikelihood, 7)}, ${criteria}.`]),
  ].join("\n");
}

/** The note on rows that were left out, if any. */
export function omissions({ length }: readonly number[]): string[] {
  return length === 0 ? [] : [`${length} row${length === 1 ? "" : "s"} omitted.`];
}
