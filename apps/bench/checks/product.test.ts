import { expect, test } from "vitest";
import { bestPeer, judge } from "../src/judge.ts";

test("with Hessian products we solve more than every peer, in fewer calls and with no false claim", () => {
  const table = judge("unconstrained/product");
  const { ours, "any peer": _any, ...peers } = table;
  expect(ours.solved).toBeGreaterThan(bestPeer(table));
  expect(ours.falseClaims).toBe(0);
  for (const peer of Object.values(peers)) {
    expect(peer["our hessianProduct calls / theirs"]).toBeLessThanOrEqual(0.9);
    expect(peer["our f calls / theirs"]).toBeLessThanOrEqual(1);
  }
});
