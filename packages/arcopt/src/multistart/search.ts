// Runs the starts in waves. A run knows only the minima of earlier waves, and the runs are taken in the order of their
// starts, so neither the concurrency nor the timing of the answers changes what is found.
import type { AsyncObjective, ObjectiveOrFunction } from "@arcopt/core";
import { basinFinder, type Known } from "./basins.js";
import { type Descent, descend } from "./descent.js";
import { Findings } from "./findings.js";
import type { Starts } from "./starts.js";
import type { MultistartOptions } from "./types.js";

/** These starts all run to their end, which shows how close minima can lie. Each later wave doubles the count. */
const FIRST_WAVE = 4;

export class Search {
  readonly findings: Findings;
  /** What ended the search early. */
  #cause?: string;
  readonly #deadline: number;

  constructor(
    private readonly objective: ObjectiveOrFunction<AsyncObjective>,
    private readonly starts: Starts,
    private readonly options: MultistartOptions,
  ) {
    this.findings = new Findings(starts.points.length, starts.widths);
    this.#deadline = performance.now() + 1000 * (options.timeLimit ?? Infinity);
  }

  /** Runs the starts, and names what ended the search if it ended early. */
  async run(): Promise<string | undefined> {
    const { points } = this.starts;
    for (let from = 0, to = FIRST_WAVE; from < points.length && !this.#cause; from = to, to *= 2)
      await this.#wave(points.slice(from, to));
    return this.#cause;
  }

  async #wave(points: readonly Float64Array[]): Promise<void> {
    const { concurrency = 1, maxEvaluations = Infinity } = this.options;
    // Runs that raced for the last evaluations would make the result depend on timing.
    const lanes = maxEvaluations < Infinity ? 1 : Math.min(concurrency, points.length);
    const known = this.findings.basins.map((basin) => ({ basin, result: basin.result }));
    const ended: Descent[] = [];
    let [begun, taken] = [0, 0];
    let reporting = Promise.resolve();

    const report = async (): Promise<void> => {
      while (ended[taken]) await this.#take(ended[taken++]);
    };
    const lane = async (_: unknown, k: number): Promise<void> => {
      const share = Math.floor((concurrency + k) / lanes);
      while (begun < points.length && !this.#cause) {
        const index = begun++;
        ended[index] = await this.#descend(points[index], share, known);
        reporting = reporting.then(report);
        await reporting;
        this.#cause ??= this.#limitReached();
      }
    };
    const outcomes = await Promise.allSettled(Array.from({ length: lanes }, lane));
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  }

  #descend(start: Float64Array, concurrency: number, known: readonly Known[]): Promise<Descent> {
    const { starts, seed, onProgress, maxEvaluations = Infinity, ...options } = this.options;
    const left = {
      maxEvaluations: maxEvaluations - this.findings.evaluations.f,
      timeLimit: Math.max(this.#deadline - performance.now(), 0) / 1000,
    };
    return descend(this.objective, start, { ...options, ...left, concurrency }, basinFinder(known, this.starts.widths));
  }

  async #take(descent: Descent): Promise<void> {
    this.findings.add(descent);
    if ((await this.options.onProgress?.(this.findings.progress)) === "stop") this.#cause ??= "onProgress";
  }

  #limitReached(): string | undefined {
    const { signal, maxEvaluations = Infinity } = this.options;
    if (signal?.aborted) return "the signal";
    if (this.findings.evaluations.f >= maxEvaluations) return "maxEvaluations";
    if (performance.now() >= this.#deadline) return "timeLimit";
  }
}
