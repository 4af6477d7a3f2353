// The verdict is a pure function of the evidence.
import { expect, test } from "vitest";
import { decide } from "../src/verdict/decide.js";

const claim = { status: "converged", reason: "gradient", message: "The caller's rule fired." };

/** The evidence at an ordinary minimum where f is 1, with some of it changed. */
function evidence({ newton, levels, flatness, ...rest }) {
  const step = { length: 1e-10, reduction: 1e-20, extent: 1, truncated: false, ...newton };
  return {
    exactGradient: true,
    levels: { f: 1, gain: 10, noise: 2e-15, observedNoise: 0, ...levels },
    newton: newton === null ? undefined : { looseLength: step.length, ...step },
    flatness: { constant: false, runaway: [], undetermined: [], ...flatness },
    saddle: false,
    kink: false,
    bounded: false,
    ...rest,
  };
}

const missed = { limit: 1e-5, gradientNorm: 0.1 };
const noisy = { noise: 3e-5, deviation: 1e-5, rounding: 2e-15 };
const zero = { f: 1e-40, noise: 0 };

test.each([
  ["a negligible step", {}, "converged step"],
  ["a step that only differences may neglect", { newton: { length: 5e-8 } }, "converged rounding"],
  ["that step, with differences", { newton: { length: 5e-8 }, exactGradient: false }, "converged step"],
  ["a short step that promises much", { newton: { reduction: 1e-3 } }, "stalled stalled"],
  [
    "a short step within the size of x",
    { levels: { f: 1e-9, noise: 0 }, newton: { reduction: 1e-19 } },
    "converged step",
  ],
  ["a minimum at zero", { levels: zero, newton: { extent: 0, reduction: 1e-30 } }, "converged step"],
  [
    "a stall near zero",
    { levels: { f: 1e-17, noise: 0 }, newton: { extent: 0, reduction: 1e-17 } },
    "converged rounding",
  ],
  ["a gradient far above the tolerance", { newton: { length: 5e-8 }, tolerance: missed }, "stalled tolerance"],
  [
    "a tolerance that means as far as possible",
    { newton: { length: 5e-8 }, tolerance: { ...missed, limit: 1e-12 } },
    "converged rounding",
  ],
  [
    "a tolerance that is nearly met",
    { newton: { length: 5e-8 }, tolerance: { ...missed, gradientNorm: 1e-4 } },
    "converged rounding",
  ],
  [
    "a gain that the noise hides",
    { levels: noisy, newton: { length: 0.1, reduction: 5e-5 }, exactGradient: false },
    "converged noise",
  ],
  [
    "a gain above the noise",
    { levels: noisy, newton: { length: 0.1, reduction: 1e-3 }, exactGradient: false },
    "stalled stalled",
  ],
  ["a singular minimum", { levels: zero, newton: { length: 5e-5 } }, "converged step"],
  ["that step where f has not vanished", { newton: { length: 5e-5 } }, "converged rounding"],
  ["a vanished f with a long step", { levels: zero, newton: { length: 1e-2 } }, "stalled stalled"],
  ["a vanished f beside a tiny x", { levels: zero, newton: { length: 5e-5, extent: 1e-20 } }, "stalled stalled"],
  ["a truncated step", { newton: { truncated: true } }, "stalled stalled"],
  ["no step at all", { newton: null }, "stalled stalled"],
  ["a long step that rounding hides", { newton: { length: 0.5 } }, "stalled plateau"],
  ["a gain that a gradient resolves", { newton: { length: 1e-3, reduction: 1e-13 } }, "stalled stalled"],
  [
    "that gain, with differences",
    { newton: { length: 1e-3, reduction: 1e-13 }, exactGradient: false },
    "converged rounding",
  ],
  [
    "a gain within observed noise",
    { newton: { length: 1e-3, reduction: 1e-11 }, levels: { observedNoise: 1e-11 } },
    "converged rounding",
  ],
  [
    "a jump that passes for noise",
    { newton: { length: 1e-3, reduction: 5e-9 }, levels: { observedNoise: 1 } },
    "stalled stalled",
  ],
  [
    "cancellation next to a minimum",
    { newton: { length: 1e-5, reduction: 5e-9 }, levels: { observedNoise: 1 } },
    "converged rounding",
  ],
  ["the caller's rule", { claim, newton: null }, "converged gradient"],
  ["a saddle", { saddle: true }, "stalled saddle"],
  ["a saddle under the caller's rule", { claim, saddle: true }, "stalled saddle"],
  ["a kink", { kink: true }, "stalled kink"],
  ["a constant region", { claim, flatness: { constant: true } }, "stalled plateau"],
  ["a runaway", { claim, flatness: { runaway: [2] } }, "stalled runaway"],
  ["a variable without effect", { flatness: { undetermined: [2] } }, "converged step"],
  ["an edge beside a minimum", { trouble: "f" }, "converged step"],
  ["an edge in the way", { trouble: "gradient", newton: { length: 1, reduction: 1 } }, "non-finite gradient"],
])("%s", (_, changes, expected) => {
  const { status, reason } = decide(evidence(changes));
  expect(`${status} ${reason}`).toBe(expected);
});

test("the caller's own verdict comes back unchanged", () => {
  expect(decide(evidence({ claim }))).toBe(claim);
});

test("a message names ten variables at most, and the result lists them all", () => {
  const runaway = Array.from({ length: 12 }, (_, i) => i);
  expect(decide(evidence({ flatness: { runaway } }))).toMatchObject({
    runaway,
    message: expect.stringContaining("x[9] and 2 more"),
  });
});
