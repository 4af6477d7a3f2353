// Compares each entry's built declarations with its report in api/. With --update, rewrites the reports.
import { join } from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { entries, root } from "./workspace.js";

const update = process.argv.includes("--update");
const all = entries();
const files = all.map(({ types }) => types);
const compilerOptions = { module: "NodeNext", target: "ES2022", strict: true, skipLibCheck: true, types: [] };
const silent = { default: { logLevel: "none", addToApiReportFile: false } };

const configs = all.map(({ name, path, types }) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: join(path, "package.json"),
    configObject: {
      projectFolder: path,
      mainEntryPointFilePath: types,
      compiler: { overrideTsconfig: { compilerOptions, files } },
      newlineKind: "lf",
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: join(root, "api"),
        reportTempFolder: join(root, "node_modules", ".cache", "api"),
        // A type that an export mentions is part of the API, even if it has no export of its own.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  }),
);

const compilerState = CompilerState.create(configs[0]);
for (const config of configs) {
  const { succeeded } = Extractor.invoke(config, {
    compilerState,
    localBuild: update,
    printApiReportDiff: !update,
    messageCallback(message) {
      message.handled =
        message.logLevel === "info" || /^console-api-report-(not-copied|created)$/.test(message.messageId);
    },
  });
  if (succeeded) continue;
  console.error(`${config.reportFilePath} is out of date. If the change is meant, run \`npm run api\`.`);
  process.exitCode = 1;
}
