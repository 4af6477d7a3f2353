// Runs the built example against a real redis-server, which each test starts on the loopback interface.
import { fork, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { minimize } from "arcopt";
import { Queue } from "bullmq";
import { expect, onTestFinished, test, vi } from "vitest";
import { QUEUE } from "../dist/bullmq/queue.js";
import { startServer } from "../dist/bullmq/server.js";
import misfit, { START } from "../dist/rod/simulation.js";

const CELLS = 100;
const script = (name) => fileURLToPath(new URL(`../dist/bullmq/${name}.js`, import.meta.url));
const expected = minimize((x) => misfit({ powers: [...x], cells: CELLS }), START, { lower: 0, upper: 10 });
const SOLVED = `The status is converged, at the powers ${expected.x.join(", ")}.\nOf ${expected.evaluations.f} simulations`;
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000, interval: 5 });
const reusedIn = (output) => Number(/(\d+) were already stored/.exec(output)[1]);

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "arcopt-redis-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

async function server() {
  const { url, stop } = await startServer(temporaryFolder());
  const queue = new Queue(QUEUE, { connection: { url } });
  onTestFinished(() => queue.close().then(stop));
  return { url, queue };
}

/** `ended` waits for the output to close, and so also for every process that the driver started. */
function driver(args, env = process.env) {
  const child = spawn(process.execPath, [script("main"), "--cells", String(CELLS), ...args], { env });
  const run = { child, output: "", ended: once(child, "close").then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (run.output += text));
  onTestFinished(() => void child.kill());
  return run;
}

function worker(url) {
  const child = fork(script("worker"), [url], { execArgv: [] });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

test("a worker that is killed with a job in hand changes nothing", async () => {
  const { url, queue } = await server();
  const doomed = worker(url);
  const run = driver(["--redis", url, "--workers", "0"]);
  await until(() => run.output.includes("Iteration 2:"));
  // The worker is frozen first, to make sure that it dies holding a job.
  await until(async () => {
    doomed.kill("SIGSTOP");
    await new Promise((resume) => setTimeout(resume, 100));
    return (await queue.getActiveCount()) > 0 || void doomed.kill("SIGCONT");
  });
  doomed.kill("SIGKILL");
  worker(url);
  expect(await run.ended).toBe(0);
  expect(run.output).toContain(SOLVED);
  // A first run finds a value stored only if it asks for the same point twice.
  expect(reusedIn(run.output)).toBeLessThanOrEqual(expected.evaluations.f - (await queue.getCompletedCount()));
  expect((await queue.getCompleted()).some((job) => job.stalledCounter > 0)).toBe(true);
});

test("a driver that is killed goes on without repeating a finished job", async () => {
  const { url, queue } = await server();
  const finishTimes = async () =>
    Object.fromEntries((await queue.getCompleted()).map((job) => [job.id, job.finishedOn]));
  const first = driver(["--redis", url]);
  await until(() => first.output.includes("Iteration 3:"));
  first.child.kill("SIGKILL");
  await first.ended;
  const before = await finishTimes();
  const second = driver(["--redis", url]);
  expect(await second.ended).toBe(0);
  expect(second.output).toContain(SOLVED);
  const after = await finishTimes();
  expect(after).toMatchObject(before);
  expect(Object.keys(after).length).toBeGreaterThan(Object.keys(before).length);
  expect(reusedIn(second.output)).toBeGreaterThanOrEqual(Object.keys(before).length);
});

test("the example's own server ends with a killed driver, and keeps its values for the next", async () => {
  const args = ["--folder", temporaryFolder(), "--workers", "1"];
  const first = driver(args);
  await until(() => first.output.includes("Iteration 3:"));
  first.child.kill("SIGKILL");
  await first.ended;
  const second = driver(args);
  expect(await second.ended).toBe(0);
  expect(second.output).toContain(SOLVED);
  expect(reusedIn(second.output)).toBeGreaterThan(2 * START.length);
});

test("without redis-server, the example says how to install it", async () => {
  const folder = temporaryFolder();
  const run = driver(["--folder", folder], { PATH: folder });
  expect(await run.ended).toBe(1);
  expect(run.output).toMatch(/apt-get install redis-server/);
});

test("the address of a server that has stopped is an error", async () => {
  const { url, stop } = await startServer(temporaryFolder());
  await stop();
  const run = driver(["--redis", url]);
  expect(await run.ended).toBe(1);
  expect(run.output).toMatch(/Cannot use the Redis server at 127\.0\.0\.1/);
});
