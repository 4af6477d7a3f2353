// Real problems of 1,000 to 10,000 variables, beside IPOPT and SciPy's L-BFGS-B.
import { type Attempt, judgeLarge, type Report, splitByPeer, type Track } from "../large-judge.js";
import { figure, type Table } from "../table.js";

const PEERS: Record<Track, string> = { sparse: "IPOPT", gradient: "SciPy L-BFGS-B" };
/** A chain, a grid with bounds and a diagonal Hessian. */
const FIRST_SOLVES = ["CRAGGLVY", "JNLBRNGB", "QING"];

const dearest = ({ calls }: Attempt): number => calls.sparseHessian || calls.gradient;

function summary(track: Track, live: Report, runs: Report["runs"]): Table["rows"][number] {
  const all = Object.values(runs);
  const ratios = live.table[PEERS[track]];
  return {
    given: track === "sparse" ? "sparse Hessian" : "gradient",
    peer: PEERS[track],
    solved: all.filter(({ ours }) => ours.solved).length,
    "solved by the peer": all.filter(({ peer }) => peer.solved).length,
    "false claims": all.filter(({ ours }) => ours.falseClaim).length,
    "our calls / theirs": ratios["our calls / theirs"],
    "times as fast": ratios["our speed / theirs"],
    "problems where the peer is faster": all.filter(
      ({ ours, peer }) => ours.solved && peer.solved && peer.seconds < ours.seconds,
    ).length,
  };
}

function details(runs: Report["runs"]): Table["rows"] {
  const cell = (attempt: Attempt, value: number): number | string => (attempt.solved ? value : "unsolved");
  return Object.keys(runs)
    .sort()
    .map((problem) => {
      const { ours, peer } = runs[problem];
      return {
        problem,
        "our calls": cell(ours, dearest(ours)),
        "their calls": cell(peer, dearest(peer)),
        "our ms": cell(ours, figure(1000 * ours.seconds)),
        "their ms": cell(peer, figure(1000 * peer.seconds)),
      };
    });
}

/** A process that solves one problem has compiled nothing yet. */
function firstSolve(track: Track, problem: string): Table["rows"][number] {
  const { ours, peer } = judgeLarge(track, [problem], true).runs[problem];
  const [own, theirs] = [figure(1000 * ours.seconds), figure(1000 * peer.seconds)];
  return { problem, peer: PEERS[track], "our ms": own, "their ms": theirs, "times as fast": figure(theirs / own) };
}

export default async function real(): Promise<Table[]> {
  const [summaries, firsts]: Table["rows"][] = [[], []];
  const tables: Table[] = [];
  for (const track of ["sparse", "gradient"] as const) {
    const [solvedByPeer, others] = await splitByPeer(track);
    const live = judgeLarge(track, solvedByPeer, true);
    const runs = { ...live.runs, ...judgeLarge(track, others, false).runs };
    summaries.push(summary(track, live, runs));
    firsts.push(...FIRST_SOLVES.map((problem) => firstSolve(track, problem)));
    const calls = track === "sparse" ? "Hessians" : "gradients";
    tables.push({ title: `Each problem beside ${PEERS[track]}; the calls are ${calls}`, rows: details(runs) });
  }
  return [
    { title: "40 real problems of 1,000 to 10,000 variables; times leave out the callbacks", rows: summaries },
    { title: "The first solve in a fresh process", rows: firsts },
    ...tables,
  ];
}
