// Serves the built site and starts Chromium for the test file that imports this.
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import sirv from "sirv";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { root } from "../../../scripts/workspace.js";

export const docs = join(root, "apps/docs");
const server = createServer(sirv(join(docs, ".vitepress/dist")));
export const PHONE = { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true, deviceScaleFactor: 2 };
let browser: Browser;

beforeAll(async () => {
  await once(server.listen(0, "127.0.0.1"), "listening");
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
}, 120_000);

afterAll(async () => {
  await browser?.close();
  server.close();
});

/** Opens a page. An error in its console fails the test. */
export async function open(path: string, options = {}) {
  const context = await browser.newContext({
    baseURL: `http://127.0.0.1:${server.address().port}`,
    viewport: { width: 1360, height: 900 },
    permissions: ["clipboard-read", "clipboard-write"],
    ...options,
  });
  const page = await context.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  await page.goto(path);
  return page;
}

export const eventually = (read) => expect.poll(read, { timeout: 30_000 });
export const field = (page: Page, name: string) => page.getByRole("textbox", { name, exact: true });
export const button = (page: Page, name: string) => page.getByRole("button", { name, exact: true });
export const overflow = (page: Page) => page.evaluate(() => document.documentElement.scrollWidth - screen.width);
export const picture = (page: Page, name: string) =>
  page.screenshot({ path: join(docs, `screenshots/${name}.png`), fullPage: true });
