import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

function loadedBeforeAndAfterUse(...flags) {
  const program = `
    import { createRequire } from "node:module";
    import { mlMatrix } from "#ml-matrix";
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((file) => file.endsWith("matrix.js"));
    const before = loaded();
    console.log(before, mlMatrix().Matrix.eye(3).trace(), loaded());`;
  const options = { cwd: fileURLToPath(new URL("..", import.meta.url)), encoding: "utf8", env: {} };
  return execFileSync(process.execPath, [...flags, "--input-type=module", "-e", program], options).trim();
}

test("Node loads ml-matrix on first use", () => {
  expect(loadedBeforeAndAfterUse()).toBe("false 3 true");
});

test("bundlers get a static import", () => {
  expect(loadedBeforeAndAfterUse("--conditions=module")).toBe("true 3 true");
});
