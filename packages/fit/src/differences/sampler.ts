import type { Sampler } from "@arcopt/core";
import type { Call, Work } from "../evaluation/work.js";

/** Runs independent pieces of work in step, so that their calls go out as one batch. */
function* together<T>(count: number, task: (index: number) => Work<T>): Work<T[]> {
  const works = Array.from({ length: count }, (_, index) => task(index));
  let steps = works.map((work) => work.next());
  while (steps.some((step) => !step.done)) {
    const answers = yield steps.flatMap((step) => (step.done ? [] : step.value));
    let taken = 0;
    steps = steps.map((step, index) => {
      if (step.done) return step;
      taken += step.value.length;
      return works[index].next(answers.slice(taken - step.value.length, taken));
    });
  }
  return steps.map((step) => step.value as T);
}

/** A function of the parameters in the form that core's differences ask for. */
export function samplerOf<Value>(at: (x: Float64Array) => Work<Value>): Sampler<readonly Call[], Value> {
  return { at, together };
}
