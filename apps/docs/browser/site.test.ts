// Drives the built site in Chromium, and leaves pictures of it in screenshots/.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import results from "../benchmarks/results.data.js";
import { EXAMPLES, METHODS } from "../playground/catalog.js";
import { button, docs, eventually, field, open, overflow, PHONE, picture } from "./harness.js";

const playground = (fields = {}, options = {}) => open(`/playground.html?${new URLSearchParams(fields)}`, options);
const statuses = (page: Page) => page.locator(".results .status").allTextContents();
const figures = (page: Page, name: string) => page.locator(`dt:text-is("${name}") + dd`).allTextContents();

/** Where each finished run ended, to four decimals. */
async function ends(page: Page) {
  const points = await figures(page, "Point");
  return points.map((text) =>
    text
      .slice(1, -1)
      .split(",")
      .map((value) => Number(Number(value).toFixed(4)) + 0),
  );
}

async function pick(page: Page, example: string) {
  const before = page.url();
  await page.getByLabel("Example").selectOption(example);
  await eventually(() => page.url()).not.toBe(before);
}

test("solves in a worker, and draws each accepted and rejected step", async () => {
  const page = await playground();
  await eventually(() => statuses(page)).toEqual(["converged", "converged"]);
  expect(await ends(page)).toEqual([
    [1, 1],
    [1, 1],
  ]);
  expect(page.workers()).toHaveLength(1);
  const counts = (await figures(page, "Iterations")).map((text) => text.match(/\d+/g).map(Number));
  const [iterations, rejected] = [0, 1].map((k) => counts[0][k] + counts[1][k]);
  expect(rejected).toBeGreaterThan(0);
  expect(await page.locator(".map .rejected path").count()).toBe(rejected);
  expect(await page.locator(".map .accepted circle").count()).toBe(iterations - rejected + 2);
  expect(await page.locator(".map [aria-label=contour] path").count()).toBeGreaterThan(10);
  for (const name of ["The gradient by iteration", "The regularization by iteration"]) {
    expect(await page.getByRole("img", { name }).locator(".history path").first().getAttribute("d")).toContain("L");
  }
  await picture(page, "desktop");
});

test("runs every method on both backends", async () => {
  const f = "(x - 1)^2 + 3 * (y + 0.5)^2 + (x - 1)^4";
  const page = await playground({ f, methods: Object.keys(METHODS).join() });
  await eventually(() => statuses(page)).toHaveLength(Object.keys(METHODS).length);
  await page.getByLabel("JS", { exact: true }).check();
  const all = (value) => Array(2 * Object.keys(METHODS).length).fill(value);
  await eventually(() => statuses(page)).toEqual(all("converged"));
  expect(await ends(page)).toEqual(all([1, -0.5]));
  expect((await page.locator(".results small").allTextContents()).slice(0, 2)).toEqual(["WASM", "JS"]);
});

test("converges on each short example", async () => {
  const page = await playground({}, { colorScheme: "dark" });
  await eventually(() => statuses(page)).toContain("converged");
  for (const [k, name] of Object.keys(EXAMPLES).slice(0, -1).entries()) {
    await pick(page, name);
    await page.locator("main[aria-busy=false]").waitFor();
    expect(new Set(await statuses(page)), name).toEqual(new Set(["converged"]));
    await picture(page, `example-${k}`);
  }
});

test("shows a mode switch", async () => {
  const page = await playground(EXAMPLES["A mode switch"]);
  await eventually(() => page.locator(".results li").allTextContents()).toEqual([expect.stringContaining("→ polish")]);
  expect(await page.locator(".map .switch path").count()).toBe(1);
});

test("starts where the plot is clicked, and keeps to bounds", async () => {
  const page = await playground({ f: "(x^2 - 1)^2 + (y^2 - 1)^2", x: "1", y: "1" });
  await eventually(() => ends(page)).toEqual([[1, 1]]);
  const plot = page.getByRole("application");
  const { width, height } = await plot.boundingBox();
  await plot.click({ position: { x: 0.2 * width, y: 0.7 * height } });
  expect(Number(await field(page, "Start x").inputValue())).toBeCloseTo(-1.2, 1);
  expect(Number(await field(page, "Start y").inputValue())).toBeCloseTo(-0.8, 1);
  await eventually(() => ends(page)).toEqual([[-1, -1]]);
  await field(page, "Upper bound x").fill("-1.1");
  await eventually(() => ends(page)).toEqual([[-1.1, -1]]);
  await field(page, "Lower bound x").fill("0");
  await eventually(() => page.getByRole("alert").textContent()).toContain("upper bound");
  expect(await field(page, "Upper bound x").getAttribute("aria-invalid")).toBe("true");
});

test("stops a long run, and keeps its point", async () => {
  const page = await playground(EXAMPLES["A long run"]);
  await eventually(() => statuses(page)).toEqual(["converged", "running"]);
  await button(page, "Stop").click();
  await eventually(() => statuses(page)).toEqual(["converged", "stopped"]);
  expect((await ends(page))[1].every(Number.isFinite)).toBe(true);
  await picture(page, "stopped");
});

test("shows where a formula is wrong, and recovers", async () => {
  const page = await playground();
  await eventually(() => statuses(page)).toContain("converged");
  for (const [text, wrong] of [
    ["a + x * y", "a"],
    ["x^2 + 2y", "y"],
    ["x^2 + cso(y)", "cso"],
  ]) {
    await field(page, "Formula").fill(text);
    await eventually(() => page.locator("#mistake code").allTextContents()).toEqual([text]);
    expect(await page.locator("#mistake mark").textContent()).toBe(wrong);
  }
  await picture(page, "mistake");
  await field(page, "Formula").fill("(t - 1.5)^2");
  await eventually(async () => (await ends(page))[0]?.[0]).toBe(1.5);
  expect(await page.getByRole("alert").textContent()).toBe("");
});

test("reports a function that is nowhere finite, or has no minimum", async () => {
  const page = await playground({ f: "sqrt(-1 - x^2 - y^2)" });
  await eventually(() => statuses(page)).toEqual(["non-finite"]);
  await field(page, "Formula").fill("2 * x - y");
  await eventually(() => statuses(page)).toEqual(["unbounded"]);
});

test("shares a link that gives the same run", async () => {
  const page = await playground({ f: "x^2" });
  await eventually(() => statuses(page)).toEqual(["converged"]);
  await field(page, "Formula").fill("(x + 1)^2 + (y - 2)^2");
  await field(page, "Upper bound y").fill("0.5");
  await page.getByLabel("Trust region", { exact: true }).check();
  await button(page, "Share").click();
  await page.getByText("Link copied.").waitFor();
  const other = await open(await page.evaluate(() => navigator.clipboard.readText()));
  await eventually(() => ends(other)).toEqual([
    [-1, 0.5],
    [-1, 0.5],
  ]);
});

test("takes constraints, shades what they rule out, and points at a mistake in one", async () => {
  const page = await playground({ f: "x + y", constraints: "x^2 + y^2 <= 2; x >= -3", methods: "cubic,sr1,values" });
  await eventually(() => ends(page)).toEqual(Array(3).fill([-1, -1]));
  expect(await page.locator(".map .infeasible image").count()).toBe(1);
  expect(await page.locator(".map .limit").count()).toBe(2);
  await picture(page, "constraints");
  await field(page, "Constraints").fill("x >= 1; x <= 0; y == 0");
  await eventually(() => statuses(page)).toEqual(Array(3).fill("infeasible"));
  await field(page, "Constraints").fill("x >= 1; z <= 0");
  await eventually(() => page.locator(".mistake mark").textContent()).toBe("z");
  expect(await field(page, "Constraints").getAttribute("aria-invalid")).toBe("true");
});

test("keeps text from a link as text", async () => {
  const markup = '<b id="injected">{{ 1 + 1 }}</b>';
  const page = await playground({ f: markup });
  await eventually(() => page.locator("#mistake code").allTextContents()).toEqual([markup]);
  // A quoted name is valid, and reaches the axis and the labels.
  const named = await playground({ f: `\`${markup}\`^2`, methods: `cubic,constructor,${markup}` });
  await eventually(() => statuses(named)).toEqual(["converged"]);
  expect(await named.locator(".map").textContent()).toContain(markup);
  for (const each of [page, named]) expect(await each.locator("#injected").count()).toBe(0);
});

test("works by keyboard alone", async () => {
  const page = await playground({ f: "x^2" });
  await eventually(() => statuses(page)).toEqual(["converged"]);
  const tabTo = async (target) => {
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      expect(presses).toBeLessThan(30);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(field(page, "Formula"));
  await page.keyboard.type("(x^2 - 1)^2 + (y - 1)^2\n");
  await tabTo(page.getByRole("application"));
  for (const key of ["ArrowLeft", "ArrowLeft", "ArrowUp"]) await page.keyboard.press(key);
  expect(await field(page, "Start x").inputValue()).toBe("-0.4");
  await tabTo(page.getByLabel("Trust region", { exact: true }));
  await page.keyboard.press("Space");
  await eventually(() => ends(page)).toEqual([
    [-1, 1],
    [-1, 1],
  ]);
});

test("works on a phone", async () => {
  const page = await playground({}, PHONE);
  await eventually(() => statuses(page)).toEqual(["converged", "converged"]);
  await picture(page, "phone");
  await page.getByRole("application").tap();
  expect(Number(await field(page, "Start y").inputValue())).toBeCloseTo(0.75, 1);
  expect(await overflow(page)).toBe(0);
});

test("has every page of the guide in its sidebar", async () => {
  const page = await open("/");
  await picture(page, "home");
  await page.getByRole("link", { name: "Get started" }).click();
  const links = () =>
    page.locator(".VPSidebar a[href^='/guide']").evaluateAll((all) => all.map((a) => a.pathname).sort());
  await eventually(links).toEqual(
    readdirSync(join(docs, "guide"))
      .filter((file) => file.endsWith(".md"))
      .map((file) => `/guide/${file.replace(/md$/, "html")}`)
      .sort(),
  );
});

test("has the API reference, and the benchmarks", async () => {
  const api = await open("/api/arcopt.html");
  await api.getByRole("heading", { name: "minimize()" }).waitFor();
  await api.screenshot({ path: join(docs, "screenshots/api.png") });
  const page = await open("/guide/benchmarks.html");
  const suites = results.load();
  const tables = (profiles) =>
    suites.filter(({ name }) => (name === "profiles") === profiles).flatMap(({ tables }) => tables);
  await eventually(() => page.locator("figure svg").count()).toBe(tables(true).length);
  expect(await page.locator("main section table").count()).toBe(tables(false).length);
  await picture(page, "benchmarks");
});
