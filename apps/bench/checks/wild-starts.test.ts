import { expect, test } from "vitest";
import { regressions } from "../src/wild/problems.ts";
import { trialsOf } from "../src/wild/trials.ts";

test("from wild starts on NIST's problems no claim is false, and a minimum that is reached is called one", () => {
  const trials = regressions().flatMap((problem) => trialsOf(problem, 2));
  expect(trials.filter(({ refutedBy }) => refutedBy !== undefined)).toEqual([]);
  const reached = trials.filter((trial) => trial.reached);
  expect(reached.length).toBeGreaterThan(trials.length / 2);
  expect(reached.filter(({ converged }) => !converged).length).toBeLessThan(0.01 * reached.length);
});
