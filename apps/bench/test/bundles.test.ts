// These read the built packages.
import { expect, test } from "vitest";
import { bundle } from "../src/bundles.js";

// Ceilings against growth. Core misses its target of 15 kB, as the benchmark shows.
test.each([
  ["{ minimize }", 19_000],
  ["*", 23_000],
])("export %s from core stays under %i bytes", (names, ceiling) => {
  expect(bundle(`export ${names} from "@arcopt/core";`).bytes).toBeLessThan(ceiling);
});

test.each(["formula", "fit", "manifolds"])("importing only minimize leaves out %s", (name) => {
  expect(bundle('export * from "arcopt";').packages).toContain(name);
  expect(bundle('export { minimize } from "arcopt";').packages).not.toContain(name);
});
