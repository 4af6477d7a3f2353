// The playground's state: the form, the address that mirrors it, and what the worker has reported.
import { onBeforeUnmount, onMounted, reactive, shallowReactive, watch } from "vue";
import { BLANK, EXAMPLES, type Form } from "./catalog.js";
import { FieldError, fromQuery, toJob, toQuery } from "./form.js";
import type { Command, Job, Landscape, Mistake, Progress, Report } from "./messages.js";

/** Milliseconds of quiet after a keystroke before the run starts. */
const TYPING = 200;

interface State {
  running: boolean;
  /** The job on show, which a mistake in the next one leaves in place. */
  job?: Job;
  landscape?: Landscape;
  runs: Progress[];
  mistake?: Mistake & { field?: keyof Form; text?: string };
}

export function useSession() {
  const form = reactive<Form>({ ...BLANK, ...Object.values(EXAMPLES)[0] });
  const state = shallowReactive<State>({ running: false, runs: [] });
  let worker: Worker | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let id = 0;
  let sent: Job | undefined;

  const send = (command: Command): void => worker?.postMessage(command);
  const stop = (): void => send("stop");

  function fail(mistake: State["mistake"]): void {
    Object.assign(state, { mistake, running: false, runs: [] });
  }

  function run(): void {
    clearTimeout(timer);
    id++;
    try {
      sent = toJob(form);
      state.running = true;
      send({ id, job: sent });
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      stop();
      fail({ message: error.message, field: error.field });
    }
  }

  function receive({ data }: MessageEvent<Report>): void {
    if ("runs" in data && !data.finished) requestAnimationFrame(() => setTimeout(() => send("drawn")));
    if (data.id !== id) return;
    if ("mistake" in data) {
      const { constraint } = data.mistake;
      fail({ ...data.mistake, field: constraint ? "constraints" : "f", text: constraint ?? sent?.formula });
    } else if ("landscape" in data) {
      Object.assign(state, { job: sent, landscape: data.landscape, runs: [], mistake: undefined });
    } else {
      state.runs = data.runs.map((progress, k) => ({
        ...progress,
        iterations: [...(state.runs[k]?.iterations ?? []), ...progress.iterations],
      }));
      state.running = !data.finished;
    }
  }

  /** Brings the address up to date, and returns it. */
  function link(): string {
    history.replaceState(history.state, "", toQuery(form));
    return location.href;
  }

  onMounted(() => {
    worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", receive);
    worker.addEventListener("error", () => fail({ message: "The solver did not load. Try reloading the page." }));
    Object.assign(form, fromQuery(location.search));
    run();
    watch(form, () => {
      clearTimeout(timer);
      timer = setTimeout(() => {
        link();
        run();
      }, TYPING);
    });
  });

  onBeforeUnmount(() => {
    clearTimeout(timer);
    worker?.terminate();
  });

  return { form, state, run, stop, link };
}
