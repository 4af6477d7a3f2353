import type { Evaluations, Status } from "../result/result.js";
import type { Verdict } from "../verdict/stopping.js";
import { Halt } from "./task.js";

export type Counter = "f" | "gradient" | "hessian" | "hessianProduct";

export interface Limits {
  readonly maxIterations: number;
  readonly maxEvaluations: number;
  /** In seconds. */
  readonly timeLimit: number;
  readonly signal?: AbortSignal;
  /** The most calls in flight. Default 1. */
  readonly concurrency?: number;
}

function reached(status: Status, limit: string): Verdict {
  return { status, reason: status, message: `Reached ${limit} before converging. Raise it, or go on from x.` };
}

/** Starts the clock. The function returned says why the run must end at once, if the signal or the clock say so. */
export function interrupter({ signal, timeLimit }: Limits): () => Verdict | undefined {
  const deadline = timeLimit < Infinity ? performance.now() + 1000 * timeLimit : Infinity;
  return () => {
    if (signal?.aborted) return { status: "stopped", reason: "signal", message: "Stopped by the signal." };
    if (deadline < Infinity && performance.now() >= deadline)
      return reached("time-limit", `timeLimit (${timeLimit} s)`);
  };
}

/** What a run has spent, and how much it may spend. */
export class Budget {
  readonly counts: Evaluations = { f: 0, gradient: 0, hessian: 0, hessianProduct: 0 };
  readonly interruption: () => Verdict | undefined;
  readonly concurrency: number;

  constructor(private readonly limits: Limits) {
    this.interruption = interrupter(limits);
    this.concurrency = limits.concurrency ?? 1;
  }

  /** Says why no further iteration may begin. */
  afterIteration(iteration: number): Verdict | undefined {
    const { maxIterations } = this.limits;
    return iteration < maxIterations
      ? this.interruption()
      : reached("max-iterations", `maxIterations (${maxIterations})`);
  }

  /** Counts one call, or ends the run if it may not be made. The first value of `f` is always allowed. */
  spend(counter?: Counter): void {
    const { counts, limits } = this;
    if (counter === "f" && counts.f >= limits.maxEvaluations)
      throw new Halt(reached("max-evaluations", `maxEvaluations (${limits.maxEvaluations})`));
    const interruption = counts.f > 0 && this.interruption();
    if (interruption) throw new Halt(interruption);
    if (counter) counts[counter]++;
  }
}
