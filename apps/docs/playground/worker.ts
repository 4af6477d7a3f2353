// Everything that evaluates the formula happens here, so that the page stays responsive.
import { FormulaError, formula, type TextConstraint } from "@arcopt/formula";
import type { Objective } from "arcopt";
import type { Command, Job, Landscape, Mistake, Rectangle, Report } from "./messages.js";
import { type NamedConstraint, Runner } from "./runner.js";

const GRID = 140;
/** Milliseconds of work between two reports, and of the pause in slow motion. */
const SLICE = 100;
const PAUSE = 250;

let current: AbortController | undefined;
/** Whether the page is still busy with the last report. Reports that piled up would keep it from hearing "Stop". */
let drawing = false;

const send = (report: Report): void => postMessage(report);

addEventListener("message", ({ data }: MessageEvent<Command>) => {
  drawing = false;
  if (data === "drawn") return;
  current?.abort();
  if (data === "stop") return;
  const { id, job } = data;
  current = new AbortController();
  race(id, job, current.signal).catch((error) => send({ id, mistake: mistakeOf(error) }));
});

async function race(id: number, job: Job, signal: AbortSignal): Promise<void> {
  const variables = axesOf(job.formula);
  const objective = formula(job.formula, { variables });
  const constraints: NamedConstraint[] = [];
  for (const name of job.constraints) {
    try {
      constraints.push({ ...objective.constraint(name), name });
    } catch (error) {
      return send({ id, mistake: { ...mistakeOf(error as Error), constraint: name } });
    }
  }
  send({ id, landscape: { variables, ...landscapeOf(objective, constraints, job.view) } });
  const runners = job.entrants.map((entrant) => new Runner(objective, constraints, job, entrant, signal));
  for (;;) {
    for (const runner of runners) runner.advance(job.slow ? 0 : SLICE / runners.length);
    const finished = runners.every((runner) => runner.finished);
    if (finished || !drawing) {
      drawing = !finished;
      send({ id, runs: runners.map((runner) => runner.report()), finished });
    }
    if (finished) return;
    // A message can arrive only while the worker waits.
    await new Promise((resolve) => setTimeout(resolve, job.slow && !signal.aborted ? PAUSE : 0));
  }
}

/** The formula's variables in alphabetical order, made up to two with `x` or `y`. */
function axesOf(text: string): Landscape["variables"] {
  const { variables } = formula(text);
  if (variables.length > 2) {
    // Read again with two, the formula points at the first name too many.
    const two = [...new Set([...["x", "y"].filter((name) => variables.includes(name)), ...variables])].slice(0, 2);
    try {
      formula(text, { variables: two });
    } catch (error) {
      const reason = `The plot has room for two variables, ${two.join(" and ")}; this is a third.`;
      throw error instanceof FormulaError ? new FormulaError(reason, text, error.position, error.length) : error;
    }
  }
  const [first, second] = [...new Set([...variables, "x", "y"])].slice(0, 2).sort();
  return [first, second];
}

function landscapeOf(
  objective: Objective,
  constraints: TextConstraint[],
  view: Rectangle,
): Omit<Landscape, "variables"> {
  const rows = constraints.flatMap(({ values, lower, upper }) =>
    lower.map((low, row) => ({ values: sample((point) => values(point)[row], view), lower: low, upper: upper[row] })),
  );
  return { view, size: GRID, values: sample((point) => objective.f(point), view), rows };
}

function sample(valueAt: (point: Float64Array) => number, view: Rectangle): Float64Array {
  const point = new Float64Array(2);
  return Float64Array.from({ length: GRID * GRID }, (_, k) => {
    point[0] = view.x[0] + (((k % GRID) + 0.5) / GRID) * (view.x[1] - view.x[0]);
    point[1] = view.y[0] + ((Math.floor(k / GRID) + 0.5) / GRID) * (view.y[1] - view.y[0]);
    return valueAt(point);
  });
}

function mistakeOf(error: Error): Mistake {
  if (!(error instanceof FormulaError)) return { message: error.message };
  return { message: error.reason, span: { position: error.position, length: error.length } };
}
