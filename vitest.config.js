import { defineConfig } from "vitest/config";
import { entries } from "./scripts/workspace.js";

// Unit tests read the packages' sources, so that an edit needs no build.
const alias = entries().map(({ specifier, source }) => ({ find: new RegExp(`^${specifier}$`), replacement: source }));

export default defineConfig({
  test: {
    projects: [
      {
        resolve: { alias },
        test: {
          name: "unit",
          include: ["test/*.test.ts", "{packages,apps}/*/test/**/*.test.ts"],
          setupFiles: ["test/setup.ts"],
          testTimeout: 120_000,
        },
      },
      {
        // These read the reference material in ../shared.
        resolve: { alias },
        test: { name: "shared", include: ["{packages,apps}/*/checks/**/*.test.ts"], testTimeout: 1_200_000 },
      },
      {
        // These run the built example against a real redis-server.
        test: { name: "redis", include: ["apps/examples/redis/*.test.ts"], testTimeout: 120_000 },
      },
      {
        // These install the tarballs, and so need the registry.
        test: { name: "packages", include: ["test/packages/*.test.ts"], testTimeout: 300_000, hookTimeout: 1_200_000 },
      },
    ],
  },
});
