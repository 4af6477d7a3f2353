import { conformanceChecks } from "@arcopt/core/testing";
import { test } from "vitest";
import { wasmBackend } from "../src/index.js";

for (const { name, run } of conformanceChecks(wasmBackend)) test(name, run);
