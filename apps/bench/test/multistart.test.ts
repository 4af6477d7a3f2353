import { multistart } from "arcopt";
import { expect, test } from "vitest";
import { CLUSTER, LANDSCAPES, objectiveOf } from "../src/multistart/problems.ts";

test.each(LANDSCAPES)("multistart finds the published minimum of $name, given only f", async (problem) => {
  const { lower, upper, least } = problem;
  for (const seed of [undefined, 1, 2])
    expect((await multistart({ f: objectiveOf(problem).f }, { lower, upper, seed })).best.f).toBeCloseTo(least, 3);
});

test("multistart finds the icosahedron of 13 atoms", async () => {
  const { objective, lower, upper, least } = CLUSTER;
  const onProgress = ({ best }) => best.f < least + 1e-5 && "stop";
  expect((await multistart(objective, { lower, upper, starts: 200, onProgress })).best.f).toBeCloseTo(least, 5);
});
