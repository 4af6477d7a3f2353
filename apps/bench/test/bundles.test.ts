// These read the built packages.
import { expect, test } from "vitest";
import { bundle } from "../src/bundles.js";

test("core's minimize stays under 15 kB", () => {
  expect(bundle('export { minimize } from "@arcopt/core";').bytes).toBeLessThan(15_000);
});

test("all of core stays under 22.5 kB", () => {
  expect(bundle('export * from "@arcopt/core";').bytes).toBeLessThan(22_500);
});

test.each(["formula", "fit", "manifolds"])("importing only minimize leaves out %s", (name) => {
  expect(bundle('export * from "arcopt";').packages).toContain(name);
  expect(bundle('export { minimize } from "arcopt";').packages).not.toContain(name);
});
