import { minimize } from "arcopt";
import { expect, test } from "vitest";
import { mapStart, mapStress } from "../src/iris/map.ts";

test("the map of the flowers reaches its known minimum from the origin", () => {
  const { converged, f } = minimize(mapStress, mapStart);
  expect([converged, f]).toEqual([true, expect.closeTo(597.792, 3)]);
});
