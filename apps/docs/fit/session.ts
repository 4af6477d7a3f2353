// The page's state: the form, the worker, and what it has reported.
import type { TableOptions } from "arcopt";
import { onBeforeUnmount, onMounted, shallowReactive, watch } from "vue";
import { EXAMPLES } from "./examples.js";
import type { Job, Mistake, Outcome, Preview, Report } from "./messages.js";
import { parseStart } from "./start.js";

/** Milliseconds of quiet after a change to the text before the table is read. */
const TYPING = 400;

interface State {
  running: boolean;
  progress: string;
  preview?: Preview;
  /** The latest result for this table. A mistake in the next model leaves it in place, marked as stale. */
  shown?: { job: Job; outcome: Outcome };
  stale: boolean;
  mistake?: Mistake;
}

export function useSession() {
  const { text, model } = Object.values(EXAMPLES)[0];
  const form = shallowReactive({
    source: text as string | File,
    options: {} as TableOptions,
    model,
    start: "",
    omit: false,
  });
  const state = shallowReactive<State>({ running: false, progress: "", stale: false });
  let worker: Worker | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let tableId = 0;
  /** The last model that the page wrote. Unlike one that the user typed, it gives way when the table changes. */
  let offered = model;

  function end(progress: string, mistake?: Mistake): void {
    Object.assign(state, { running: false, progress, mistake });
  }

  function cancel(): void {
    clearTimeout(timer);
    if (!state.running) return;
    dismiss();
    end("Cancelled.");
  }

  /** A fit does not pause to hear messages, so the only way to stop it is to end its worker. */
  function dismiss(): void {
    if (worker) worker.onmessage = null;
    worker?.terminate();
    worker = undefined;
  }

  function run(): void {
    cancel();
    state.stale = true;
    if (typeof form.source === "string" && !form.source.trim()) {
      end("Drop or paste a table to begin.");
      return;
    }
    try {
      submit({ ...form, tableId, start: parseStart(form.start) });
    } catch (error) {
      end("", { field: "start", message: (error as Error).message });
    }
  }

  function submit(job: Job): void {
    Object.assign(state, { running: true, progress: "Starting…", mistake: undefined });
    worker ??= new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Report>) => receive(data, job);
    worker.onerror = () => {
      dismiss();
      end("", { field: "data", message: "The fitting program did not load, or ran out of memory. Try again." });
    };
    worker.postMessage(job);
  }

  function receive(report: Report, job: Job): void {
    if ("outcome" in report) Object.assign(state, { shown: { job, outcome: report.outcome }, stale: false });
    else if ("mistake" in report) end("", report.mistake);
    else if ("finished" in report) end("Done.");
    else if ("suggestion" in report) offer(report.suggestion);
    else Object.assign(state, report);
  }

  function offer(model: string): void {
    offered = model;
    if (!form.model.trim()) form.model = model;
  }

  function changeTable(source: string | File, options: TableOptions, delay = 0): void {
    cancel();
    tableId++;
    Object.assign(form, { source, options });
    Object.assign(state, { preview: undefined, shown: undefined, mistake: undefined, progress: "" });
    timer = setTimeout(run, delay);
  }

  /** Takes a file, or text. An edit below the first line keeps the columns, and so the model. */
  function load(source: string | File): void {
    const firstLine = (table: string | File): unknown => (typeof table === "string" ? table.split("\n", 1)[0] : table);
    if (form.model === offered && firstLine(source) !== firstLine(form.source))
      Object.assign(form, { model: "", start: "" });
    changeTable(source, {}, typeof source === "string" ? TYPING : 0);
  }

  function loadExample(name: string): void {
    offered = EXAMPLES[name].model;
    Object.assign(form, { model: offered, start: "" });
    changeTable(EXAMPLES[name].text, {});
  }

  const reread = (options: TableOptions): void => changeTable(form.source, options);

  watch(() => form.omit, run);
  onMounted(run);
  onBeforeUnmount(() => {
    clearTimeout(timer);
    dismiss();
  });

  return { form, state, run, cancel, load, loadExample, reread };
}

export type Session = ReturnType<typeof useSession>;
