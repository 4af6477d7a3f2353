// Writes the API reference to api/, one page for each public entry.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Application, Converter, ReflectionGroup } from "typedoc";
import { entries as readEntries, root } from "../../../scripts/workspace.js";

const entries = readEntries();
const out = join(root, "apps/docs/api");
const tsconfig = join(root, "apps/docs/generated/tsconfig.api.json");
const sources = entries.map(({ source }) => source);

// One program over the sources, so that a type links to its page from every package.
mkdirSync(join(tsconfig, ".."), { recursive: true });
writeFileSync(
  tsconfig,
  JSON.stringify({
    extends: join(root, "tsconfig.base.json"),
    compilerOptions: {
      rootDir: root,
      paths: Object.fromEntries(entries.map(({ specifier, source }) => [specifier, [source]])),
    },
    include: sources,
  }),
);

const app = await Application.bootstrapWithPlugins({
  plugin: ["typedoc-plugin-markdown"],
  entryPoints: sources,
  tsconfig,
  out,
  readme: "none",
  router: "module",
  entryFileName: "index",
  groupOrder: ["Functions", "Variables", "Classes", "Interfaces", "Type Aliases", "*"],
  sortEntryPoints: false,
  skipErrorChecking: true,
  disableSources: true,
  excludeExternals: true,
  excludeInternal: true,
  validation: { notExported: false },
  hidePageHeader: true,
  hideBreadcrumbs: true,
  sanitizeComments: true,
  useHTMLAnchors: true,
  anchorPrefix: "api-",
  parametersFormat: "table",
  propertiesFormat: "table",
  typeDeclarationFormat: "table",
  tableColumnSettings: { hideInherited: true, hideOverrides: true, hideModifiers: true },
  logLevel: "Warn",
});

app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  const common = join(root, "packages");
  for (const module of project.children) {
    const files = [join(common, module.name, "index.ts"), join(common, `${module.name}.ts`)];
    module.name = entries.find(({ source }) => files.includes(source)).name;
  }
});

/** The names that most programs need, in the order of the manual. */
const EVERYDAY = [
  "minimize",
  "maximize",
  "differentiate",
  "formula",
  "checkDerivatives",
  "minimizeAsync",
  "multistart",
  "fit",
  "readTable",
  "leastSquares",
  "maximumLikelihood",
  "minimizeOn",
];

/** Moves them to the top of a module's page. */
function groupEveryday(module) {
  const everyday = new ReflectionGroup("Everyday functions", module);
  everyday.children = EVERYDAY.map((name) => module.getChildByName(name));
  for (const group of module.groups)
    group.children = group.children.filter((child) => !everyday.children.includes(child));
  module.groups.unshift(everyday);
}

const project = await app.convert();
if (project) groupEveryday(project.getChildByName("arcopt"));
if (project) await app.generateOutputs(project);
if (!project || app.logger.hasErrors()) process.exit(1);

for (const { specifier, name, description } of entries) {
  const file = join(out, `${name}.md`);
  const body = readFileSync(file, "utf8").replace(/^# .*/, "");
  writeFileSync(file, `---\noutline: [2, 3]\n---\n\n# ${specifier}\n\n${description}.${body}`);
}
const rows = entries.map(({ specifier, name, description }) => `| [\`${specifier}\`](./${name}.md) | ${description} |`);
writeFileSync(
  join(out, "index.md"),
  ["# API reference\n", "Most programs import only `arcopt`.\n", "| Entry | Holds |", "| --- | --- |", ...rows].join(
    "\n",
  ),
);
