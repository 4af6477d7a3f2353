import { minimize } from "arcopt";
import { expect, test } from "vitest";
// Worker threads load JavaScript, so this test runs the built example.
import { solveOnThreads } from "../dist/piscina/threads.js";
import misfit, { START, TRUE_POWERS } from "../src/rod/simulation.ts";

test("a pool of threads finds the powers, by the same run as one thread", async () => {
  const { result } = await solveOnThreads(3, 40);
  expect(result).toEqual(minimize((x) => misfit({ powers: [...x], cells: 40 }), START, { lower: 0, upper: 10 }));
  expect(result.status).toBe("converged");
  for (const [i, power] of TRUE_POWERS.entries()) expect(result.x[i]).toBeCloseTo(power, 4);
});
