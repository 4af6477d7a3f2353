// Whether `converged` keeps its promise from starts that are far off.
import type { Suite, Table } from "../table.js";
import { likelihoods, regressions } from "../wild/problems.js";
import { type Trial, trialsOf } from "../wild/trials.js";

function tableOf(title: string, trials: Trial[]): Table {
  const rows = [...new Set(trials.map(({ way }) => way))].map((way) => {
    const runs = trials.filter((trial) => trial.way === way);
    const count = (test: (trial: Trial) => boolean): number => runs.filter(test).length;
    return {
      "solved by": way,
      runs: runs.length,
      "called converged": count(({ converged }) => converged),
      "false claims": count(({ refutedBy }) => refutedBy !== undefined),
      "reached the least value": count(({ reached }) => reached),
      "of those, not called converged": count(({ reached, converged }) => reached && !converged),
    };
  });
  return { title, rows };
}

const suite: Suite = async () => [
  tableOf(
    "Wild starts on NIST's regression problems",
    regressions().flatMap((problem) => trialsOf(problem, 10)),
  ),
  tableOf(
    "Wild starts on statistical models",
    (await likelihoods()).flatMap((problem) => trialsOf(problem, 3)),
  ),
];
export default suite;
