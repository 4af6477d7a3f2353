import { expect, test } from "vitest";
import { judgeValues, medianRatio, runModels } from "../src/values.ts";

test.each([
  ["smooth", 155, { "R nlminb": 0.9, "NEWUOA, BOBYQA": 0.9 }],
  ["noisy", 123, { Minuit: 1.2, "NEWUOA, BOBYQA": 1.2 }],
])("from %s values we solve at least %i problems, in few calls and with no false claim", (track, solved, ratios) => {
  const { table } = judgeValues(track);
  expect(table.ours).toMatchObject({ falseClaims: 0, leftBounds: 0 });
  expect(table.ours.solved).toBeGreaterThanOrEqual(solved);
  for (const [peer, most] of Object.entries(ratios))
    expect(table[peer]["our calls / theirs"]).toBeLessThanOrEqual(most);
});

test("every statistical model is solved from f alone, in about the calls of nlminb", async () => {
  const runs = await runModels();
  expect(runs.filter(({ solved }) => !solved)).toEqual([]);
  expect(medianRatio(runs)).toBeLessThanOrEqual(1.1);
});
