// These read the built packages.
import { expect, test } from "vitest";
import { bundle } from "../src/bundles.js";

test.each(["formula", "fit", "manifolds", "table", "autodiff"])("importing only minimize leaves out %s", (name) => {
  expect(bundle('export * from "arcopt";').packages).toContain(name);
  expect(bundle('export { minimize } from "arcopt";').packages).not.toContain(name);
});
