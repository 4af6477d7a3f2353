import { defineConfig } from "vitest/config";

// Apart from `npm test`, since it needs Chromium and the built site.
export default defineConfig({ test: { testTimeout: 180_000 } });
