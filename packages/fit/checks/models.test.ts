import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { maximumLikelihood } from "../src/index.js";

const folder = new URL("../../../../shared/models/", import.meta.url);
const reference = JSON.parse(readFileSync(new URL("reference.json", folder), "utf8"));

test.each(Object.keys(reference))("%s, as a plain function, has the standard errors of R", async (model) => {
  const { f, names, x0, lower, upper } = await import(new URL(`${model}.mjs`, folder).href);
  const byName = (values) => values && Object.fromEntries(names.map((name, j) => [name, values[j]]));
  const result = maximumLikelihood({
    logLikelihood: (parameters) => -f(names.map((name) => parameters[name])),
    start: byName(x0),
    lower: byName(lower),
    upper: byName(upper),
  });
  const expected = reference[model];
  expect(-result.logLikelihood - expected.f).toBeLessThan(1e-6 * Math.abs(expected.f));
  const infinite = names.filter((_, j) => expected.standardErrors[j] === null);
  expect(result.flags).toEqual(Object.fromEntries(infinite.map((name) => [name, "infinite"])));
  expect(result.converged).toBe(infinite.length === 0);
  // Mixtures and networks have equivalent optima with their labels switched, so the errors are compared in order of size.
  const sorted = (errors) => errors.filter(Number.isFinite).sort((a, b) => a - b);
  const found = sorted(Object.values(result.standardErrors));
  for (const [k, error] of sorted(expected.standardErrors).entries()) expect(found[k] / error).toBeCloseTo(1, 2);
});
