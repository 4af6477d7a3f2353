// A user's page, built by Vite with arcopt's plugin, runs in Chromium under a policy that forbids `eval`.
import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import arcopt from "arcopt/plugin";
import { chromium } from "playwright-core";
import sirv from "sirv";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";

const FILES = {
  "index.html": `<meta http-equiv="Content-Security-Policy" content="default-src 'self'">
    <output></output><script type="module" src="./main.ts"></script>`,
  "model.ts": `"use derivatives";
    const squares = new Float64Array(2);
    export function rosenbrock([x, y]: Float64Array): number {
      squares.set([10 * (y - x * x), 1 - x].map((v: number) => v ** 2));
      return squares.reduce((a, b) => a + b);
    }
    export const line = (row: { t: number }, p: { a: number }) => Math.exp(p.a) * row.t;`,
  "main.ts": `import { differentiate, fit, minimize } from "arcopt";
    import { line, rosenbrock } from "./model";
    const objective = differentiate(rosenbrock);
    const { status, x } = minimize(objective, [-1.2, 1]);
    const t = Array.from({ length: 5000 }, (_, i) => i);
    const { parameters } = fit({ model: differentiate(line), data: { t, y: t }, start: { a: 1 } });
    let refusal = "";
    try { differentiate((v) => v[0]); } catch (error) { refusal = String(error); }
    const found = { status, x: [...x], gradient: [...objective.gradient([0, 1])], a: parameters.a, refusal };
    document.querySelector("output")!.textContent = JSON.stringify(found);`,
};

test("a marked file has exact derivatives in a page with a strict content security policy", async () => {
  const folder = fileURLToPath(new URL("../generated/plugin", import.meta.url));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
  await build({ root: folder, configFile: false, logLevel: "error", plugins: [arcopt.vite()] });

  const server = createServer(sirv(join(folder, "dist")));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  onTestFinished(async () => {
    await browser.close();
    server.close();
  });
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}`);
  expect(JSON.parse(await page.locator("output:not(:empty)").textContent())).toEqual({
    status: "converged",
    x: [expect.closeTo(1, 6), expect.closeTo(1, 6)],
    gradient: [-2, 200],
    a: expect.closeTo(0, 6),
    refusal: expect.stringContaining("content security policy"),
  });
}, 120_000);
