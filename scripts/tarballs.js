// Writes each package to tarballs/, as it would be published.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildPackages, pnpm, root } from "./workspace.js";

const folder = join(root, "tarballs");
buildPackages();
rmSync(folder, { recursive: true, force: true });
pnpm(`--filter="./packages/*" pack --pack-destination "${folder}"`);
for (const file of readdirSync(folder)) console.log(join("tarballs", file));
