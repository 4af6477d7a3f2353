// The loader works only in Node itself, so a process of its own solves the models, with the built packages.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { benchFolder } from "../src/bundles.js";

const PROGRAM = `
  import { differentiate, minimize } from "arcopt";
  import { loadModels, standardErrorGap } from "./dist/models.js";
  const results = (await loadModels()).map(({ name, marked, x0, lower, upper, reference }) => {
    const objective = differentiate(marked);
    const { status, f, x } = minimize(objective, x0, { lower, upper });
    const errors = standardErrorGap(objective.hessian(x), reference.standardErrors);
    // Where an estimate is infinite there is no minimum to converge to.
    const hasEnded = status === "converged" || (status === "stalled" && reference.standardErrors.includes(null));
    return { name, hasEnded, isAtOptimum: Math.abs(f / reference.f - 1) < 1e-6, hasErrorsOfR: errors < 0.005 };
  });
  console.log(JSON.stringify(results));`;

test("every statistical model is solved with only the directive added, and has R's standard errors", () => {
  const output = execFileSync(process.execPath, ["--input-type=module", "--eval", PROGRAM], { cwd: benchFolder });
  const results = JSON.parse(String(output));
  expect(results.length).toBeGreaterThan(0);
  expect(results).toEqual(results.map(({ name }) => ({ name, hasEnded: true, isAtOptimum: true, hasErrorsOfR: true })));
});
