import { expect, test } from "vitest";
import { bestPeer, judge } from "../src/judge.ts";

test.each(["bounded/hessian", "equality/hessian"])(
  "on %s we solve as many as the best peer, with no false claim and no call outside the box",
  (track) => {
    const table = judge(track);
    expect(table.ours.solved).toBeGreaterThanOrEqual(bestPeer(table));
    expect(table.ours).toMatchObject({ falseClaims: 0, leftBounds: 0 });
  },
);
