import { expect, test } from "vitest";
import { bestPeer, judge } from "../src/judge.ts";

test("with a Hessian we solve as many as the best peer, with no false claim", () => {
  const table = judge("unconstrained/hessian");
  expect(table.ours.solved).toBeGreaterThanOrEqual(bestPeer(table));
  expect(table.ours.falseClaims).toBe(0);
});
