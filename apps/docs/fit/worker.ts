// Reads the table and fits it, away from the page. To cancel, the page ends this worker.
import { type FitResult, FormulaError, fit, type Iteration, readTable, TableError } from "arcopt";
import { format } from "./format.js";
import type { Cell, Columns, Job, Mistake, Outcome, Preview, Report } from "./messages.js";
import { pictureOf } from "./picture.js";
import { previewOf, suggestModel } from "./preview.js";

/** Milliseconds between two reports of progress. */
const INTERVAL = 100;

let table: { id: number; data: Columns; preview: Preview } | undefined;

const send = (report: Report): void => postMessage(report);

addEventListener("message", async ({ data: job }: MessageEvent<Job>) => {
  let field: Mistake["field"] = "data";
  try {
    if (table?.id !== job.tableId) table = await read(job);
    send({ preview: table.preview });
    field = "model";
    analyse(table.data, job);
    send({ finished: true });
  } catch (error) {
    send({ mistake: { field, ...describe(error as Error, job.model) } });
  }
});

async function read({ tableId, source, options }: Job): Promise<NonNullable<typeof table>> {
  send({ progress: "Reading the table…" });
  const notes: string[] = [];
  const contents = typeof source === "string" ? source : await source.arrayBuffer();
  const data = readTable(contents, { ...options, onNote: (note) => notes.push(note) });
  return { id: tableId, data, preview: previewOf(data, notes) };
}

function analyse(data: Columns, { start, omit, model: typed }: Job): void {
  const model = typed.trim() ? typed : suggestModel(data);
  if (model !== typed) send({ suggestion: model });
  send({ progress: "Looking for a start…" });
  const result = fit({ model, data, start, missing: omit ? "omit" : "error", onIteration: reporter() });
  const outcome = outcomeOf(result, data, model);
  send({ outcome });
  if (!result.converged) return;

  send({ progress: "Finding the profile intervals…" });
  const profiles = result.profileIntervals();
  for (const estimate of outcome.estimates) estimate.profile = profiles[estimate.name];
  send({ outcome });
}

function reporter(): (record: Iteration) => void {
  let next = 0;
  return ({ iteration, f }) => {
    if (performance.now() < next) return;
    next = performance.now() + INTERVAL;
    send({ progress: `Fitting: iteration ${iteration}, sum of squares ${format(2 * f)}…` });
  };
}

function outcomeOf(result: FitResult, data: Columns, model: string): Outcome {
  const wald = result.confidenceIntervals();
  const estimates = result.names.map((name) => ({
    name,
    value: result.parameters[name],
    standardError: result.standardErrors[name],
    pValue: result.pValues[name],
    wald: wald[name],
    flag: Object.hasOwn(result.flags, name) ? result.flags[name] : undefined,
  }));
  const omitted = new Set(result.omitted);
  const places = [...Object.values(data)[0].keys()].filter((row) => !omitted.has(row));
  const kept = (name: string): Cell[] => places.map((row) => data[name][row]);
  const inputs = Object.fromEntries(result.predictors.map((name) => [name, kept(name)]));
  const picture = pictureOf(result, inputs, model);
  // The sum may be off in its last digits, so it serves only for a left side such as log(y).
  const observed = Object.hasOwn(data, picture.response)
    ? kept(picture.response)
    : Array.from(result.fitted, (value, row) => value + result.residuals[row]);
  return { ...result, model, estimates, inputs, observed, rows: places.map((row) => row + 1), picture };
}

function describe(error: Error, model: string): Omit<Mistake, "field"> {
  if (error instanceof TableError) return { message: error.reason, remedies: error.remedies };
  if (!(error instanceof FormulaError)) {
    return { message: error.message.replace('pass missing: "omit"', "tick the box above") };
  }
  const [start, end] = [error.position, error.position + error.length];
  return {
    message: error.reason,
    quotation: [model.slice(0, start), model.slice(start, end) || " ", model.slice(end)],
  };
}
