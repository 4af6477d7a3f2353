import {
  automaticSubsolver,
  classicalControl,
  cubic,
  denseModel,
  dot,
  lanczos,
  minimize,
  newtonFirst,
  quadratic,
  type Run,
  trustRegion,
  trustRegionControl,
} from "@arcopt/core";
import { jsBackend as linalg } from "@arcopt/linalg-js";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { polyhedron } from "../src/index.js";
import { expectFeasible, expectOptimal, fenced, randomProblem } from "./problems.js";

const problems = (most: number) =>
  fc
    .tuple(fc.noBias(fc.integer()), fc.integer({ min: 1, max: 12 }), fc.nat(most), fc.boolean(), fc.boolean())
    .map((choices) => randomProblem(...choices));
const numRuns = Number(process.env.RUNS ?? 60);

const methods = {
  "the Hessian": (p) => [p.objective, {}],
  "a scale": (p) => [p.objective, { scale: p.scale }],
  "no tolerance": (p) => [p.objective, { gradientTolerance: undefined }],
  products: ({ objective: { hessian, ...rest } }) => [rest, { subsolver: lanczos() }],
  "a matrix of products": ({ objective: { hessian, ...rest } }) => [rest, {}],
  "the gradient": ({ objective: { f, gradient } }) => [{ f, gradient }, {}],
  Lanczos: (p) => [p.objective, { subsolver: lanczos() }],
  "a trust region": (p) => [p.objective, { control: trustRegionControl() }],
  "classical cubics": (p) => [p.objective, { control: classicalControl() }],
  "Newton first": (p) => [p.objective, { control: newtonFirst(classicalControl()) }],
};

describe.each([
  ["a box", 0],
  ["a box with equalities", 6],
])("on %s", (_, most) => {
  test.each(Object.entries(methods))("random quadratics end at a minimum with %s", (_, method) => {
    const property = fc.property(problems(most), (problem) => {
      const { lower, upper, equality, x0 } = problem;
      const [objective, options] = method(problem);
      const result = minimize(fenced(objective, lower, upper), x0, {
        linalg,
        domain: polyhedron({ lower, upper, equality }),
        gradientTolerance: 1e-6,
        onIteration: ({ trial }) => expectFeasible(problem, trial),
        ...options,
      });
      expectOptimal(problem, result);
    });
    fc.assert(property, { numRuns });
  });

  test("a step describes the move that it makes, and lowers the model", () => {
    const regularizers = fc.constantFrom(cubic(1), cubic(0.01, 2), trustRegion(0.5), trustRegion(5), quadratic(60));
    const property = fc.property(problems(most), regularizers, fc.boolean(), (problem, regularizer, scaled) => {
      const { objective, lower, upper, equality, x0 } = problem;
      const run = { n: x0.length, linalg } as Run;
      const domain = polyhedron({ lower, upper, equality }).start(run);
      const [x, out] = [Float64Array.from(x0), new Float64Array(run.n)];
      domain.enter?.(x);
      const point = { x, f: objective.f(x), gradient: Float64Array.from(objective.gradient(x)) };
      const model = denseModel(Float64Array.from(objective.hessian().flat()), run.n);
      const scale = scaled ? Float64Array.from(problem.scale) : undefined;
      const step = domain.restrict(point, model, automaticSubsolver().start(run), scale)(regularizer, out).next().value;
      fc.pre(step !== undefined);
      const move = out.map((value, i) => value - x[i]);
      expectFeasible(problem, out);
      expect(step.slope).toBeCloseTo(dot(point.gradient, move), 8);
      expect(step.reduction).toBeCloseTo(point.f - objective.f(out), 8);
      expect(step.norm).toBeCloseTo(Math.hypot(...move.map((value, i) => value / (scale?.[i] ?? 1))), 8);
      expect(step.norm).toBeLessThan(1.2 * regularizer.length(Infinity));
      if (domain.stationarity(point) > 1e-8) expect(step.reduction).toBeGreaterThan(0);
    });
    fc.assert(property, { numRuns: 5 * numRuns });
  });
});
