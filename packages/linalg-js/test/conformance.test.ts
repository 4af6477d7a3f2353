import { conformanceChecks } from "@arcopt/core/testing";
import { test } from "vitest";
import { jsBackend } from "../src/index.js";

for (const { name, run } of conformanceChecks(jsBackend)) test(name, run);
