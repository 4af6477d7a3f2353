// Runs redis-server for as long as the process that forked this one lives. Even a killed driver leaves no server behind.
import { spawn } from "node:child_process";

const INSTALL =
  "redis-server was not found. Install it with `sudo apt-get install redis-server` on Debian or Ubuntu, or with " +
  "`brew install redis` on macOS. Or name a running server with --redis redis://host:port.";

const server = spawn("redis-server", process.argv.slice(2), { stdio: ["ignore", "pipe", "inherit"] });
const report = (message: { error?: string }): unknown => process.connected && process.send?.(message);
let log = "";
server.stdout.on("data", (text) => {
  log = (log + text).slice(-2000);
  if (/ready to accept connections/i.test(text)) report({});
});
server.on("error", (error: NodeJS.ErrnoException) =>
  report({ error: error.code === "ENOENT" ? INSTALL : error.message }),
);
server.on("close", () => report({ error: `redis-server ended:\n${log}` }));
process.on("disconnect", () => server.kill());
