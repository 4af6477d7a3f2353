import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

// Unit tests read the packages' sources, so that an edit needs no build.
const alias = [
  { find: /^arcopt$/, replacement: `${packages}/arcopt/src/index.ts` },
  { find: /^@arcopt\/core\/testing$/, replacement: `${packages}/core/src/testing/index.ts` },
  { find: /^@arcopt\/([\w-]+)$/, replacement: `${packages}/$1/src/index.ts` },
];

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
        // These install the tarballs, and so need the registry.
        test: { name: "packages", include: ["test/packages/*.test.ts"], testTimeout: 300_000, hookTimeout: 1_200_000 },
      },
    ],
  },
});
