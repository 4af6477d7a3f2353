// Starts a Redis server that only this machine can reach.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";

const LOOPBACK = "127.0.0.1";

export interface LocalServer {
  url: string;
  stop(): Promise<void>;
}

async function freePort(): Promise<number> {
  const listener = createServer().listen(0, LOOPBACK);
  await once(listener, "listening");
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), "close");
  return port;
}

/** The server writes each change to a file in `folder`, and reads it again at its next start. */
export async function startServer(folder: string): Promise<LocalServer> {
  mkdirSync(folder, { recursive: true });
  const port = await freePort();
  const settings = { bind: LOOPBACK, port: String(port), dir: folder, appendonly: "yes", save: "" };
  const keeper = fork(
    new URL("./keeper.js", import.meta.url),
    Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]),
  );
  const ended = once(keeper, "exit");
  const stop = async (): Promise<void> => {
    if (keeper.connected) keeper.disconnect();
    await ended;
  };
  const [{ error }] = await once(keeper, "message");
  if (!error) return { url: `redis://${LOOPBACK}:${port}`, stop };
  await stop();
  throw new Error(error);
}
