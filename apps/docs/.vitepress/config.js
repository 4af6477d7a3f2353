import { readFileSync } from "node:fs";
import { defineConfig } from "vitepress";
import { entries } from "../../../scripts/workspace.js";

const sections = {
  "Minimize a function": [
    "getting-started",
    "autodiff",
    "formulas",
    "plain-functions",
    "status",
    "multistart",
    "methods",
    "options",
  ],
  "Fit data": [
    "fitting",
    "tables",
    "fit-data",
    "fit-start",
    "fit-uncertainty",
    "fit-functions",
    "likelihood",
    "distributions",
  ],
  "Add constraints": ["bounds", "constraints", "manifolds"],
  "Go large": ["large-problems", "sparse", "concurrency", "backends"],
  "Port a script": ["porting-scipy", "porting-r", "porting-galahad"],
  "Extend the solver": ["how-it-works", "architecture", "extending", "quasi-newton", "detectors"],
  About: ["benchmarks", "limits"],
};

/** A page of the guide, under its own heading. */
function item(page) {
  const text = readFileSync(new URL(`../guide/${page}.md`, import.meta.url), "utf8");
  return { text: text.match(/^# (.+)/m)[1].replaceAll("`", ""), link: `/guide/${page}` };
}

export default defineConfig({
  title: "arcopt",
  description: "Nonlinear optimization for TypeScript",
  head: [["link", { rel: "icon", href: "/logo.svg" }]],
  markdown: { math: true },
  srcExclude: ["README.md", "generated/**"],
  themeConfig: {
    logo: "/logo.svg",
    search: { provider: "local" },
    nav: [
      { text: "Guide", link: "/guide/getting-started", activeMatch: "/guide/(?!benchmarks)" },
      { text: "Fit a curve", link: "/fit" },
      { text: "Playground", link: "/playground" },
      { text: "Benchmarks", link: "/guide/benchmarks" },
      { text: "API", link: "/api/", activeMatch: "/api/" },
    ],
    sidebar: {
      "/guide/": Object.entries(sections).map(([text, pages]) => ({ text, items: pages.map(item) })),
      "/api/": [
        {
          text: "API reference",
          link: "/api/",
          items: entries().map(({ specifier, name }) => ({ text: specifier, link: `/api/${name}` })),
        },
      ],
    },
  },
  vite: { worker: { format: "es" } },
});
