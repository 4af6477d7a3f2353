import { jsBackend } from "arcopt";
import { afterEach, describe, expect, test, vi } from "vitest";
import {
  arc_import,
  arc_information,
  arc_initialize,
  arc_reset_control,
  arc_solve_reverse_with_mat,
  arc_solve_reverse_without_mat,
  arc_solve_with_mat,
  arc_solve_without_mat,
  arc_terminate,
} from "../src/index.js";

afterEach(() => vi.restoreAllMocks());

// Rosenbrock's valley in x₀ and x₁, of steepness `a`, with x₂ tied to x₁. The minimum is at (1, 1, 1).
const value = (_, x, a) => a * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2 + (x[2] - x[1]) ** 2;
function gradient(_, x, g, a) {
  g[0] = -4 * a * x[0] * (x[1] - x[0] ** 2) - 2 * (1 - x[0]);
  g[2] = 2 * (x[2] - x[1]);
  g[1] = 2 * a * (x[1] - x[0] ** 2) - g[2];
}
const packed = (x, a) => [12 * a * x[0] ** 2 - 4 * a * x[1] + 2, -4 * a * x[0], 2 * a + 2, 0, -2, 2];
const hessian = (_, ne, x, h, a) =>
  void Object.assign(
    h,
    packed(x, a).filter((_, k) => ne === 6 || k !== 3),
  );
function product(_, x, u, v, _got, a) {
  const h = packed(x, a);
  for (let i = 0; i < 3; i++)
    for (let j = 0; j < 3; j++) u[i] += h[(Math.max(i, j) * (Math.max(i, j) + 1)) / 2 + Math.min(i, j)] * v[j];
}
const precondition = (_, _x, u, v) => void Object.assign(u, [v[0] / 40, v[1] / 20, v[2] / 2]);

const shift = (list, base) => list.map((index) => index + base);
const formats = {
  coordinate: (base) => [5, shift([0, 1, 1, 2, 2], base), shift([0, 0, 1, 1, 2], base), null],
  SPARSE_BY_ROWS: (base) => [5, null, shift([0, 0, 1, 1, 2], base), shift([0, 1, 3, 5], base)],
  dense: () => [6],
};

function reverse(data, matrix, x, g, ne, a) {
  const [h, u, v] = [ne, 3, 3].map((length) => new Array(length).fill(7));
  let [status, f] = [1, 0];
  do {
    if (status === 2) f = value(3, x, a);
    if (status === 3) gradient(3, x, g, a);
    if (status === 4) hessian(3, ne, x, h, a);
    if (status === 5) product(3, x, u, v, false, a);
    if (status === 6) precondition(3, x, u, v);
    status = matrix
      ? arc_solve_reverse_with_mat(data, status, 0, 3, x, f, g, ne, h, u, v)
      : arc_solve_reverse_without_mat(data, status, 0, 3, x, f, g, u, v);
  } while (status > 0);
  return status;
}

const ways = {
  with_mat: (data, x, g, ne, a) => arc_solve_with_mat(data, a, 3, x, g, ne, value, gradient, hessian, precondition),
  without_mat: (data, x, g, _, a) => arc_solve_without_mat(data, a, 3, x, g, value, gradient, product, precondition),
  reverse_with_mat: (data, ...rest) => reverse(data, true, ...rest),
  reverse_without_mat: (data, ...rest) => reverse(data, false, ...rest),
};

function run(changes = {}, way = "with_mat", format = "coordinate", a = 10) {
  const { data, control } = arc_initialize();
  const storage = formats[format](changes.f_indexing ? 1 : 0);
  arc_import(Object.assign(control, changes), data, 3, format, ...storage);
  const [x, g] = [[-1.2, 1, 0], new Float64Array(3)];
  const status = ways[way](data, x, g, storage[0], a);
  return { ...arc_terminate(data), status, x, g };
}

function expectMinimum({ status, x, g, norm_g, obj }, a = 10) {
  expect(status).toBe(0);
  for (const entry of x) expect(entry).toBeCloseTo(1, 3);
  expect(norm_g).toBeLessThanOrEqual(1e-5);
  expect(norm_g).toBeCloseTo(Math.hypot(...g), 15);
  expect(obj).toBe(value(3, x, a));
}

describe.each(Object.keys(ways))("%s", (way) => {
  test("every format and index base gives the same run", () => {
    const first = run({}, way);
    expectMinimum(first);
    for (const format of Object.keys(formats)) {
      for (const f_indexing of [false, true]) expect(run({ f_indexing }, way, format).x).toEqual(first.x);
    }
  });

  test.each(Array.from({ length: 14 }, (_, k) => k - 3))("norm %d finds the minimum, by either method", (norm) => {
    for (const subproblem_direct of [false, true]) expectMinimum(run({ norm, subproblem_direct }, way));
  });

  test.each([0, 1, 2, 3, 4, 5, 6])("model %d finds the minimum, directly and iteratively", (model) => {
    for (const subproblem_direct of [false, true]) {
      const inform = run({ model, subproblem_direct, maxit: 20_000 }, way, "coordinate", 1);
      expectMinimum(inform, 1);
      expect(inform.h_eval > 0).toBe(model === 2);
    }
  });
});

test("reverse communication takes the path of the callbacks", () => {
  for (const way of ["with_mat", "without_mat"])
    expect(run({ norm: -3 }, `reverse_${way}`).x).toEqual(run({ norm: -3 }, way).x);
});

test.each([
  [{ initial_weight: -1 }],
  [{ initial_weight: 1 }],
  [{ minimum_weight: 50 }],
  [{ eta_successful: 0.89 }, { initial_weight: 1e-3 }],
  [{ eta_very_successful: 0.01 }, { quadratic_ratio_test: true }],
  [{ advanced_start: 5 }, { initial_weight: 1e6 }],
  [{ norm: 1 }, { norm: -1, subproblem_direct: true }],
  [{ norm: 2 }, { subproblem_direct: true }],
  [{ semi_bandwidth: 0 }, { norm: 3 }],
  [{ eta_too_successful: 1.01 }],
  [{ weight_decrease: 0.1 }],
  [{ weight_decrease_min: 0.9 }],
  [{ weight_increase: 1e6 }, { initial_weight: 1e-3, weight_increase_max: 1e6 }],
  [{ weight_increase_max: 2 }, { initial_weight: 1e-3 }],
  [{ quadratic_ratio_test: true }, { eta_too_successful: 1.2 }],
  [{ stop_g_absolute: 0.1 }],
  [{ stop_g_relative: 0.1 }],
  [{ subproblem_direct: true }],
  [{ semi_bandwidth: 0 }, { norm: 2 }],
  [{ lbfgs_vectors: 1 }, { model: 4 }],
])("%o changes the run", (changes, base = {}) => {
  expect(run({ ...base, ...changes }).x).not.toEqual(run(base).x);
});

test.each([
  [{ maxit: 2 }, -18],
  [{ obj_unbounded: 1 }, -7],
  [{ cpu_time_limit: 0 }, -19],
  [{ clock_time_limit: 0 }, -19],
  [{ stop_s: 0.5 }, -17],
  [{ maxit: -1 }, -18],
])("%o ends with status %d", (changes, status) => expect(run(changes).status).toBe(status));

function single(type, start, f, slope, bend) {
  const { data, control } = arc_initialize({ linalg: jsBackend });
  arc_import({ ...control, initial_weight: 1e-6 }, data, 1, type);
  const x = [start];
  const status = arc_solve_with_mat(
    data,
    null,
    1,
    x,
    [0],
    1,
    (_, [t]) => f(t),
    (_, [t], g) => slope(t, g),
    (_, _ne, [t], h) => h.set([bend(t)]),
  );
  return [status, x[0]];
}

test("a point where f cannot be evaluated is avoided, and a failed gradient ends the run", () => {
  const f = (t) => t - Math.log(t);
  expect(
    single(
      "diagonal",
      5,
      f,
      (t, g) => g.set([1 - 1 / t]),
      (t) => t ** -2,
    ),
  ).toEqual([0, expect.closeTo(1, 4)]);
  expect(
    single(
      "diagonal",
      5,
      f,
      () => 1,
      (t) => t ** -2,
    ),
  ).toEqual([-78, 5]);
  expect(() =>
    single(
      "diagonal",
      5,
      f,
      (t) => [1 - 1 / t],
      (t) => t ** -2,
    ),
  ).toThrow(/eval_g must be a status/);
});

test("a start at a maximum is not a success", () => {
  const [status, x] = single(
    "dense",
    0,
    (t) => (t * t - 1) ** 2,
    (t, g) => g.set([4 * t * (t * t - 1)]),
    (t) => 12 * t * t - 4,
  );
  expect([status, Math.abs(x)]).toEqual([0, expect.closeTo(1, 5)]);
});

test("got_h is true just when the last product was at the same point", () => {
  const { data, control } = arc_initialize();
  arc_import(control, data, 3, "absent");
  let kept = [];
  const seen = new Set();
  const cached = (n, x, u, v, got_h, a) => {
    seen.add(got_h);
    if (!got_h) kept = x.slice();
    product(n, kept, u, v, got_h, a);
  };
  const x = [-1.2, 1, 0];
  arc_solve_without_mat(data, 10, 3, x, [0, 0, 0], value, gradient, cached);
  expect(x).toEqual(run({}, "without_mat").x);
  expect(seen.size).toBe(2);
});

test("controls are copied at import and at reset", () => {
  const { data, control } = arc_initialize();
  arc_import(control, data, 3, "dense");
  control.maxit = 1;
  const solve = () => ways.with_mat(data, [-1.2, 1, 0], [0, 0, 0], 6, 10);
  expect(solve()).toBe(0);
  arc_reset_control(control, data);
  expect(solve()).toBe(-18);
  expect(arc_information(data)).toMatchObject({ status: -18, iter: 1, f_eval: 2 });
});

test("printing keeps to its range, gap and prefix", () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  const error = vi.spyOn(console, "error").mockImplementation(() => {});
  run({ print_level: 1, start_print: 2, stop_print: 7, print_gap: 2, prefix: '"> "', maxit: 9 });
  run({ print_level: 1, out: 0, error: 0, maxit: 1 });
  expect(log.mock.calls.map(([line]) => line.split(/ +/).slice(0, 2).join(" "))).toEqual([
    "> iter",
    "> 2",
    "> 4",
    "> 6",
  ]);
  expect(error.mock.calls).toEqual([[expect.stringMatching(/status -18/)]]);
});

test("a call out of order is named", () => {
  const { data, control } = arc_initialize();
  const step = (status) => arc_solve_reverse_without_mat(data, status, 0, 1, [1], 0, [0], [0], [0]);
  expect(() => step(1)).toThrow("arc_solve_reverse_without_mat was called before arc_import.");
  expect(() => arc_reset_control(control, data)).toThrow(/arc_reset_control was called before arc_import/);
  expect(() => arc_import(control, {}, 1, "dense")).toThrow(/arc_initialize/);
  arc_import(control, data, 1, "absent");
  expect(() => step(2)).toThrow(/must start with the status 1/);
  expect(step(1)).toBe(2);
  expect(() => step(3)).toThrow(/must get back the status 2/);
  expect(() => arc_information(data)).toThrow(/before a solve had ended/);
  expect(() => arc_solve_reverse_with_mat(data, 1, 0, 1, [1], 0, [0], 1, [0])).toThrow(/"absent"/);
  arc_terminate(data);
  expect(() => step(2)).toThrow(/after arc_terminate/);
});

test.each([
  [{ norm: 11 }, /norm must be a whole number from -3 to 10/],
  [{ model: 7 }, /model must be/],
  [{ rqs_control: 1 }, /rqs_control must be an object/],
  [{ max_it: 5 }, /Did you mean "maxit"/],
  [{ weight_increase: 0.5 }, /weight_increase must be/],
])("%o is refused by name", (changes, message) => expect(() => run(changes)).toThrow(message));

test("bad storage and sizes are named", () => {
  const { data, control } = arc_initialize();
  expect(() => arc_import(control, data, 0, "dense")).toThrow(/n must be/);
  expect(() => arc_import(control, data, 30_000, "dense")).toThrow(/limited to 10000 variables/);
  expect(() => arc_import(control, data, 3, "banded")).toThrow(/H_type/);
  expect(() => arc_import(control, data, 3, "coordinate", 5, [0], [0])).toThrow(/H_row/);
  expect(() => arc_import(control, data, 3, "coordinate", ...formats.coordinate(1))).toThrow(/0-based lower triangle/);
  expect(() => arc_import(control, data, 3, "sparse_by_rows", ...formats.SPARSE_BY_ROWS(1))).toThrow(/f_indexing/);
  arc_import({ ...control, norm: -3 }, data, 3, "dense");
  const solve = (n, x, ne, prec) => () =>
    arc_solve_with_mat(data, 1, n, x, [0, 0, 0], ne, value, gradient, hessian, prec);
  expect(solve(2, [0, 0], 6, precondition)).toThrow(/n is 2/);
  expect(solve(3, [0, 0, 0], 5, precondition)).toThrow(/ne is 5/);
  expect(solve(3, [0, 0], 6, precondition)).toThrow(/x must be/);
  expect(solve(3, [0, 0, 0], 6, null)).toThrow(/eval_prec must be a function/);
});

test.each([
  { minimum_weight: 0, eta_successful: 0, weight_decrease_min: 0, weight_increase_max: Infinity },
  { weight_increase: 200, weight_decrease: 0.05, eta_successful: 0.3, eta_very_successful: 0.2 },
  { stop_g_relative: -1, stop_s: -1, lbfgs_vectors: 0, norm: -2 },
  { semi_bandwidth: -1, norm: 2, non_monotone: -1, advanced_start: -1 },
])("%o is taken, as in GALAHAD", (changes) => expectMinimum(run(changes)));

test("a tiny step is not tried", () => {
  expect(run({ stop_s: 10 })).toMatchObject({ status: -17, f_eval: 1, x: [-1.2, 1, 0] });
});

test("a preconditioner that is not positive definite gives -15, and keeps the best point", () => {
  const { data, control } = arc_initialize();
  arc_import({ ...control, norm: -3 }, data, 3, "dense");
  const x = [-1.2, 1, 0];
  const turning = (_, at, u, v) => void u.set(v.map((entry) => (at[0] < -1 ? entry : -entry)));
  expect(arc_solve_with_mat(data, 10, 3, x, [0, 0, 0], 6, value, gradient, hessian, turning)).toBe(-15);
  expect(x[0]).toBeGreaterThan(-1);
  expect(arc_information(data)).toMatchObject({
    obj: value(3, x, 10),
    result: { message: expect.stringMatching(/definite/) },
  });
});

test("controls of what we do not have are reported, and change nothing", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const inform = run({ tiny_gap: 1, renormalize_weight: true, rqs_control: { print_level: 1 } });
  expect(inform.without_effect).toEqual(["tiny_gap", "renormalize_weight", "rqs_control.print_level"]);
  expect(inform.x).toEqual(run().x);
  run({ tiny_gap: 1, error: 0 });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/no effect here: tiny_gap, renormalize_weight, rqs/)]]);
});

test("inform counts the work of each method", () => {
  const iterative = run({}, "without_mat");
  // The last check for negative curvature takes products too, which are no step's.
  expect(iterative.cg_iter).toBeGreaterThanOrEqual(iterative.g_eval - 1);
  expect(iterative.cg_iter).toBeLessThan(iterative.h_eval);
  expect(iterative).toMatchObject({ factorization_max: 0, factorization_average: 0, time: { factorize: 0 } });
  const direct = run({ subproblem_direct: true });
  expect(direct).toMatchObject({ cg_iter: 0, time: { solve: 0, clock_total: direct.time.total } });
  expect(direct.factorization_average).toBeGreaterThanOrEqual(1);
  expect(direct.factorization_max).toBeGreaterThanOrEqual(direct.factorization_average);
  expect(direct.max_entries_factors).toBeGreaterThanOrEqual(5);
});

test("the weight is the first one if the start is the minimum", () => {
  const { data, control } = arc_initialize();
  arc_import(control, data, 3, "dense");
  ways.with_mat(data, [1, 1, 1], [0, 0, 0], 6, 10);
  expect(arc_information(data)).toMatchObject({ status: 0, iter: 0, weight: 100 });
});

test("non-monotone descent takes fewer iterations in a steep valley", () => {
  const steep = (non_monotone) => run({ non_monotone, maxit: 1000, norm: 4 }, "with_mat", "coordinate", 1e4);
  expectMinimum(steep(20), 1e4);
  expect(steep(20).iter).toBeLessThan(steep(1).iter);
});

test.each([3, 4, 7, 10])("norm %d solves a sparse problem that is too large to decompose", (norm) => {
  // A ring of double wells, each tied to the next. Every variable is 1 at the nearest minimum.
  const n = 6000;
  const all = Array.from({ length: n }, (_, i) => i);
  const next = (i) => (i + 1) % n;
  const rows = [...all, ...all.map((i) => Math.max(i, next(i)))];
  const columns = [...all, ...all.map((i) => Math.min(i, next(i)))];
  const f = (_, x) => all.reduce((sum, i) => sum + (x[i] ** 2 - 1) ** 2 + (x[i] - x[next(i)]) ** 2 / 2, 0);
  const g = (_, x, out) => out.set(all.map((i) => 4 * x[i] ** 3 - 2 * x[i] - x[next(i)] - x.at(i - 1)));
  const h = (_, _ne, x, out) => out.fill(-1).set(all.map((i) => 12 * x[i] ** 2 - 2));
  const { data, control } = arc_initialize();
  arc_import({ ...control, norm }, data, n, "coordinate", 2 * n, rows, columns);
  const x = all.map((i) => 0.8 + Math.sin(i) / 10);
  expect(arc_solve_with_mat(data, null, n, x, [...x], 2 * n, f, g, h)).toBe(0);
  expect(Math.max(...x.map((entry) => Math.abs(entry - 1)))).toBeLessThan(1e-5);
});
