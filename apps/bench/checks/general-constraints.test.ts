import { expect, test } from "vitest";
import { judgeConstrained } from "../src/constrained/judge.ts";
import { bestPeer } from "../src/judge.ts";

test.each([
  ["hessian", "IPOPT", 0.9],
  ["gradient", "SciPy SLSQP", 1],
])("on the %s track we solve more than any peer, honestly, and in fewer calls than %s", (track, peer, ratio) => {
  const { table } = judgeConstrained(track);
  expect(table.ours.solved).toBeGreaterThan(bestPeer(table));
  expect(table.ours).toMatchObject({ falseClaims: 0, leftBounds: 0 });
  expect(table[peer][`our ${track} calls / theirs`]).toBeLessThanOrEqual(ratio);
});
