// What a user does with the packages, outside the checkout.
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "vite";
import { describe, expect, test } from "vitest";
import { entries, root } from "../../scripts/workspace.js";
import { project, tarballs, tool } from "./project.js";

/** Prints the minimum of Rosenbrock's function. */
const solve = (options = "{}") => `
  const rosenbrock = (x) => 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2;
  const { status, backend, x } = minimize(rosenbrock, [-1.2, 1], ${options});
  console.log(JSON.stringify({ status, backend, x: [...x] }));`;
const solvedOn = (backend) => ({ status: "converged", backend, x: [expect.closeTo(1, 4), expect.closeTo(1, 4)] });
const program = `import { minimize } from "arcopt"; ${solve()}`;

// The git URL installs the last commit, without the changes in the working tree.
describe.each([
  ["all the tarballs", tarballs, "@arcopt/"],
  ["a git URL", [`git+${pathToFileURL(root)}`], "arcopt/"],
])("from %s", (_, sources, prefix) => {
  const user = project(sources);
  const names = entries().map(({ specifier }) => specifier.replace("@arcopt/", prefix));
  const importAll = names.map((name, k) => `import * as entry${k} from "${name}"; export { entry${k} };`).join("\n");

  test("solves on WASM, with every entry imported", () => {
    user.write("main.js", `${importAll}\n${program}`);
    expect(user.node("main.js")).toEqual(solvedOn("wasm"));
  });

  test("differentiates a marked TypeScript file through the loader, and a bare function without it", () => {
    const print = "console.log(JSON.stringify([...differentiate(f).gradient([3, 2])]));";
    user.write("model.ts", '"use derivatives"; const k = 2; export const f = (x: number[]) => k * x[0] * x[1];');
    user.write("marked.js", `import { differentiate } from "arcopt"; import { f } from "./model.ts"; ${print}`);
    user.write("bare.js", `import { differentiate } from "arcopt"; const f = (x) => 2 * x[0] * x[1]; ${print}`);
    expect(user.node("--import", "arcopt/register", "marked.js")).toEqual([4, 6]);
    expect(user.node("bare.js")).toEqual([4, 6]);
  });

  test("falls back to JS without WebAssembly", () => {
    user.write("plain.js", program);
    expect(user.node("--jitless", "plain.js")).toEqual(solvedOn("js"));
  });

  test.runIf(process.features.require_module)("can be required from CommonJS", () => {
    user.write("main.cjs", `const { minimize } = require("arcopt"); ${solve()}`);
    expect(user.node("main.cjs")).toEqual(solvedOn("wasm"));
  });

  test.each([
    ["NodeNext", "NodeNext"],
    ["ESNext", "Bundler"],
  ])("compiles in a strict TypeScript project, as %s with %s resolution", (module, moduleResolution) => {
    const strictness = { strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true };
    const compilerOptions = { ...strictness, module, moduleResolution, target: "ES2022", types: [], outDir: "out" };
    user.write("tsconfig.json", JSON.stringify({ compilerOptions, files: ["typed.ts"] }));
    user.write(
      "typed.ts",
      `${importAll}
      ${program.replace("(x) =>", "(x: Float64Array) =>").replace(/x\[\d\]/g, "$&!")}
      // @ts-expect-error: the types must be real ones
      export const misspelt = () => minimize(rosenbrock, [0, 0], { maxIteration: 1 });`,
    );
    user.run(tool("tsc"));
    expect(user.node("out/typed.js")).toEqual(solvedOn("wasm"));
  });

  test("builds with Vite and no plugin, leaving out what minimize does not need", async () => {
    user.write("page.js", program);
    user.write("index.html", '<script type="module" src="./page.js"></script>');
    // The preload polyfill needs a document, and the result is run in Node.
    const options = { root: user.folder, configFile: false, logLevel: "warn", build: { modulePreload: false } };
    const [chunk] = (await build(options)).output;
    const script = join("dist", chunk.fileName);
    expect(user.node(script)).toEqual(solvedOn("wasm"));
    expect(user.node("--jitless", script)).toEqual(solvedOn("js"));
    const used = Object.keys(chunk.modules).filter((id) => chunk.modules[id].renderedLength > 0);
    expect(used.join()).toContain("/core/");
    expect(used.join()).not.toMatch(/\/(formula|fit|manifolds|autodiff|acorn|eslint-scope)\//);
  });
});

describe.each(["wasm", "js"])("from the tarballs of core and linalg-%s alone", (name) => {
  const user = project(tarballs.filter((path) => new RegExp(`-(core|linalg-${name})-\\d`).test(basename(path))));

  test("solves", () => {
    expect(readdirSync(join(user.folder, "node_modules", "@arcopt"))).toEqual(["core", `linalg-${name}`]);
    user.write(
      "main.js",
      `import { minimize } from "@arcopt/core";
      import { ${name}Backend as linalg } from "@arcopt/linalg-${name}"; ${solve("{ linalg }")}`,
    );
    expect(user.node("main.js")).toEqual(solvedOn(name));
  });
});
