// Drives the page to fit on, and leaves pictures of it in screenshots/.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { csvParse } from "d3-dsv";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { button, docs, eventually, field, open, overflow, PHONE, picture } from "./harness.js";

const DECAY = "Decay run 4;\r\n;\r\ntime (s);signal\r\n0;10,1\r\n1;6\r\n2;3,7\r\n3;2,2\r\n4;1,4\r\n";

const progress = (page: Page) => page.getByRole("status").innerText();
const mistake = (page: Page) => page.locator(".mistake").innerText();
const done = (page: Page) => eventually(() => progress(page)).toBe("Done.");
const estimates = (page: Page) =>
  page
    .locator(".estimates tbody tr")
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((c) => c.textContent)));

async function ready(options = {}) {
  const page = await open("/fit.html", options);
  await done(page);
  return page;
}

async function fitModel(page: Page, model: string) {
  await field(page, "Model").fill(model);
  await button(page, "Fit").click();
}

async function download(page: Page, name: string) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return csvParse(readFileSync(await file.path(), "utf8").slice(1));
}

async function drop(page: Page, name: string, bytes: Buffer) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [name, [...bytes]],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

test("fits its first example in a worker, as R's nls does, and draws it", async () => {
  const page = await ready();
  expect(page.workers()).toHaveLength(1);
  expect((await estimates(page)).map((row) => row.slice(0, 3)).sort()).toEqual([
    ["half[treated]", "0.064121", "0.00788"],
    ["half[untreated]", "0.047708", "0.00828"],
    ["top[treated]", "212.68", "6.61"],
    ["top[untreated]", "160.28", "6.9"],
  ]);
  const plot = page.getByRole("img", { name: "The data and the fit" });
  expect(await plot.locator(".points circle").count()).toBe(23);
  expect(await plot.locator(".curve path").count()).toBe(2);
  expect(await page.getByRole("img", { name: "The residuals" }).locator(".points circle").count()).toBe(23);
  await picture(page, "fit");

  const band = () => plot.locator(".band path").first().getAttribute("d");
  const confidence = await band();
  await page.getByLabel("Band").selectOption("prediction");
  await eventually(band).not.toBe(confidence);
  const prediction = await band();
  await page.getByLabel("Logarithmic axis").check();
  await eventually(band).not.toBe(prediction);
  await picture(page, "fit-logarithmic");
});

test("offers the result as CSV, and a program that gives the same numbers", async () => {
  const page = await ready();
  await page.getByLabel("Example").selectOption("Oxygen demand");
  await eventually(() => estimates(page)).toEqual([
    ["top", "19.143", "2.5", "14.05 to 38.46"],
    ["rate", "0.53109", "0.203", "0.1314 to 1.808"],
  ]);
  const [top] = await download(page, "Estimates as CSV");
  expect(Number(top.estimate)).toBeCloseTo(19.14258, 4);
  expect(Number(top["profile 97.5%"])).toBeCloseTo(38.4562, 2);
  const rows = await download(page, "Fitted values as CSV");
  expect(rows.map(({ days, demand }) => `${days} ${demand}`).join()).toBe("1 8.3,2 10.3,3 19,4 16,5 15.6,7 19.8");

  await button(page, "Copy the code").click();
  const input = await page.evaluate(() => navigator.clipboard.readText());
  const printed = execFileSync(process.execPath, ["--input-type=module"], { input, cwd: docs, encoding: "utf8" });
  expect(printed).toMatch(/top +19\.14/);
});

test("reads a dropped file, suggests a model, and sends nothing anywhere", async () => {
  const page = await ready();
  await page.waitForLoadState("networkidle");
  const requests = [];
  page.context().on("request", (request) => requests.push(request));
  await drop(page, "decay.csv", Buffer.from(`\ufeff${DECAY}`, "utf16le"));
  await eventually(() => field(page, "Model").inputValue()).toBe("signal ~ a + b * `time (s)`");
  await fitModel(page, "signal ~ a * exp(-k * `time (s)`)");
  await eventually(async () => (await estimates(page))[1]?.slice(0, 2)).toEqual(["k", "0.50485"]);
  expect(await page.locator(".note").innerText()).toContain("Decay run 4");
  expect(await page.locator(".program").innerText()).toContain('readFileSync("decay.csv")');
  // The site may still fetch its own scripts ahead of a link, and a new worker fetches its own.
  const isScript = (request) =>
    request.method() === "GET" && /^http:\/\/127[\d.:]+\/assets\/[^?]+\.js$/.test(request.url());
  expect(requests.filter((request) => !isScript(request)).map((request) => request.url())).toEqual([]);
  expect(new URL(page.url()).search + new URL(page.url()).hash).toBe("");
});

test("asks about an ambiguous table, and about missing values", async () => {
  const page = await ready();
  await field(page, "Table").fill("day,count\n01/02/2024,12\n02/02/2024,15\n03/02/2024,\n04/02/2024,19\n05/02/2024,24");
  await eventually(() => mistake(page)).toContain('"01/02/2024" is ambiguous');
  await picture(page, "fit-ambiguous");
  await button(page, "Put the day first").click();
  await eventually(() => mistake(page)).toMatch(/"count".*tick the box/s);
  await page.getByLabel("Leave out rows with missing values").check();
  await done(page);
  expect(await page.locator(".preview td").first().innerText()).toBe("2024-02-01");
  expect(await page.locator(".program").innerText()).toMatch(/"dateOrder":"dmy".*missing: "omit"/s);
  expect(await page.locator("dt:text-is('Left out') + dd").innerText()).toBe("1 row");
  expect((await download(page, "Fitted values as CSV")).map(({ row }) => row)).toEqual(["1", "2", "4", "5"]);
  await picture(page, "fit-dates");
});

test("points at a mistake in the model, and warns of a fit that did not converge", async () => {
  const page = await ready();
  await fitModel(page, "rate ~ a * exq(conc)");
  await eventually(() => page.locator("mark").innerText()).toBe("exq");
  expect(await page.locator(".outcome.stale").count()).toBe(1);
  await field(page, "Table").fill("x,y\n1,-1\n2,-2\n3,-1\n4,-2");
  await fitModel(page, "y ~ exp(a * x)");
  await done(page);
  expect(await mistake(page)).toContain("did not converge");
});

test("shows progress on a long table, and can be cancelled and run again", async () => {
  const page = await ready();
  const rows = Array.from({ length: 200_000 }, (_, k) => `${k / 1e5},${3 * Math.exp(-k / 1e5) + Math.sin(k) / 10}`);
  const buffer = Buffer.from(["x,y", ...rows].join("\n"));
  await field(page, "Model").fill("y ~ a * exp(-k * x) + c");
  await page.locator("[type=file]").setInputFiles({ name: "long.csv", mimeType: "text/csv", buffer });
  await page.getByRole("status").getByText("Reading the table").waitFor();
  await button(page, "Cancel").click();
  expect(await progress(page)).toBe("Cancelled.");
  await eventually(() => page.workers().length).toBe(0);
  await button(page, "Fit").click();
  await page.locator(".estimates").waitFor({ timeout: 120_000 });
  expect(Number((await estimates(page))[1][1])).toBeCloseTo(1, 3);
  expect(await page.locator(".points circle").count()).toBeLessThanOrEqual(6000);
  await picture(page, "fit-long");
});

test("shows the user's text as text", async () => {
  const page = await ready();
  const [name, label] = ["<i>{{ 1 + 1 }}</i>", "=1+1<b>"];
  await field(page, "Table").fill(`g,${name}\n${label},1\n${label},2\n@b,5\n@b,6`);
  await fitModel(page, `\`${name}\` ~ a[g]`);
  await done(page);
  expect((await estimates(page)).map(([parameter]) => parameter)).toContain(`a[${label}]`);
  expect(await page.locator(".preview thead").innerText()).toContain(name);
  expect(await page.locator("main :is(i, b)").count()).toBe(0);
  expect((await download(page, "Fitted values as CSV")).map(({ g }) => g)).toEqual([
    `'${label}`,
    `'${label}`,
    "'@b",
    "'@b",
  ]);
});

test("fits a phone's width", async () => {
  const page = await ready(PHONE);
  await picture(page, "fit-phone");
  expect(await overflow(page)).toBe(0);
  await field(page, "Table").fill(
    `${"long_name_".repeat(20)},b,c,d,e,f,g,h\n1,2,3,4,5,6,7,8\n2,3,4,5,6,7,8,9\n1,1,1,1,1,1,1,1`,
  );
  await eventually(() => field(page, "Model").inputValue()).toBe("h ~ a + b0 * g");
  await done(page);
  expect(await overflow(page)).toBe(0);
});
