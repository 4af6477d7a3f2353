import misfit, { type Experiment } from "../rod/simulation.js";

/** Does one job. The value travels as text, since JSON has no NaN or Infinity. */
export default async function ({ data }: { data: Experiment }): Promise<string> {
  return String(misfit(data));
}
