// Solves one timed problem in a process of its own, so that its peak memory can be read: large-solve.js CASE N
import { minimize } from "arcopt";
import { shared } from "./shared.js";
import { bestTime } from "./timing.js";

const [name, n] = process.argv.slice(2);
const { problems } = await import(shared("speed/problems.mjs").href);
const problem = problems[name](Number(n));
const solve = () => minimize(problem, problem.x0, { gradientTolerance: 1e-5 });
const { status, iterations, evaluations } = solve();
const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
console.log(JSON.stringify({ status, iterations, evaluations, megabytes, seconds: bestTime(solve) }));
