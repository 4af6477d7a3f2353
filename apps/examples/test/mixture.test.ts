import { expect, test } from "vitest";
import { fitMixture } from "../src/iris/mixture.js";

test("the mixture leaves its saddle for the known optimum", () => {
  const { before, after } = fitMixture();
  expect([before.converged, after.converged]).toEqual([false, true]);
  expect([before, after].map(({ logLikelihood }) => logLikelihood.toFixed(4))).toEqual(["-297.5871", "-200.5788"]);
  expect([after.parameters.mean1, after.parameters.mean2].map((mean) => mean.toFixed(4)).sort()).toEqual([
    "1.4617",
    "4.9050",
  ]);
  // The components barely overlap, so the share is nearly binomial.
  expect(after.standardErrors.p).toBeCloseTo(Math.sqrt(2 / 9 / 150), 3);
});
