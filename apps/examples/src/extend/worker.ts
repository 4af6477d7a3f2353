// One thread of threads.ts: the logistic loss of its share of the data, or the gradient of that.
import { parentPort, workerData } from "node:worker_threads";

export interface Observation {
  features: number[];
  label: 1 | -1;
}

export interface Question {
  kind: "f" | "gradient";
  x: Float64Array;
}

parentPort?.on("message", ({ kind, x }: Question) => {
  const total = new Array<number>(kind === "f" ? 1 : x.length).fill(0);
  for (const { features, label } of workerData as Observation[]) {
    const margin = label * features.reduce((sum, value, i) => sum + value * x[i], 0);
    if (kind === "f") total[0] += Math.max(-margin, 0) + Math.log1p(Math.exp(-Math.abs(margin)));
    else for (let i = 0; i < x.length; i++) total[i] -= (label * features[i]) / (1 + Math.exp(margin));
  }
  parentPort?.postMessage(total);
});
