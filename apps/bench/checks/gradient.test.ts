import { expect, test } from "vitest";
import { judge } from "../src/judge.ts";

test.each(["unconstrained/gradient", "bounded/gradient"])(
  "on %s we solve as many as all peers together, in fewer calls and with no false claim",
  (track) => {
    const { ours, "any peer": together, ...peers } = judge(track);
    expect(ours.solved).toBeGreaterThanOrEqual(together.solved);
    expect(ours).toMatchObject({ falseClaims: 0, leftBounds: 0 });
    for (const peer of Object.values(peers)) {
      expect(ours.solved).toBeGreaterThan(peer.solved);
      expect(peer["our gradient calls / theirs"]).toBeLessThan(1);
      expect(peer["our f calls / theirs"]).toBeLessThanOrEqual(1);
    }
  },
);

test("without a tolerance, a quasi-Newton model makes no false claim either", () => {
  expect(judge("unconstrained/gradient", { FACTOR: "1" }).ours.falseClaims).toBe(0);
});
