// Random programs, built from the constructs of the language, against differences of the plain function.
import fc from "fast-check";
import { expect, test } from "vitest";
import { differentiate } from "../src/index.js";
import { byDifferences, expectClose, gap, marked, plain } from "./support.js";

/** Fills each `E` of a template with an expression, each `S` with a statement and each `P` with a place. */
const filled = (tie, templates) =>
  fc.constantFrom(...templates).chain((template) => {
    const parts = template.split(/\b([ESP])\b/);
    return fc.tuple(...parts.map((part, k) => (k % 2 ? tie(part) : fc.constant(part)))).map((all) => all.join(""));
  });

const PLACES = ["a", "b", "list[0]", "list[turn++ % 3]", "typed[1]", "box.value", "cell.value"];
const EXPRESSIONS = [
  ...["+", "-", "*"].map((operator) => `(E ${operator} E)`),
  ...["sin", "cos", "tanh", "atan", "abs", "asinh"].map((name) => `Math.${name}(E)`),
  "(E / (2 + Math.sin(E)))",
  "(- E)",
  "(E ** 2)",
  "((1.5 + Math.cos(E)) ** Math.tanh(E))",
  "Math.log1p(Math.exp(Math.atan(E)))",
  "Math.max(E, E, E)",
  "Math.hypot(E, 1, E)",
  "(E % 1.7)",
  "(Math.floor(E) * E)",
  "(E < E ? E : E)",
  "(E && E)",
  "(E >= E || E)",
  "(P++)",
  "(--P)",
  "(P += E)",
  "(E, E)",
  "((u, v = u * E) => u - v)(E)",
  "[E, E, E].sort((u, v) => u - v)[1]",
  "Float64Array.of(E, E).map(Math.sin).reduce((s, v) => s * v, E)",
  "new Cell(E).times(E)",
  "(box.missing?.(E) ?? cell?.times(E))",
  "power(Math.sin(E), 3)",
];
const STATEMENTS = [
  "if (E > E) { S } else { S }",
  "if (E > 1.3) return Number(E);",
  "for (let i = 0; i < 2; i++) { S }",
  "for (const v of pair(E)) { P -= v; if (v < 0) break; S }",
  "for (let w = Math.sin(E); w < 1.1; w++) { S }",
  "switch (Math.sign(E)) { case 1: S break; default: S }",
  "try { if (E < 0) throw E; S } catch (thrown) { P *= Math.cos(thrown); }",
  "list.forEach((v, i) => { typed[i] += Math.sin(v * E); });",
  "S S",
];
const SIMPLE = ["P = E;", "P -= E;", "P *= Math.cos(E);", "[P, P] = [E, E];", "({ q: P = E } = { q: E });", "P ||= E;"];

const { S: statement, E: expression } = fc.letrec((tie) => ({
  P: fc.constantFrom(...PLACES),
  E: fc.oneof(
    { maxDepth: 3, depthIdentifier: "E" },
    fc.constantFrom(...PLACES, "x[0]", "x[1]", "x[2]", "x[0]", "x[1]", "x[2]", "0.7", "2", "0"),
    { arbitrary: filled(tie, EXPRESSIONS), weight: 3 },
  ),
  S: fc.oneof({ maxDepth: 2, depthIdentifier: "S" }, filled(tie, SIMPLE), filled(tie, STATEMENTS)),
}));

const script = fc.tuple(statement, statement, expression).map(
  ([first, second, result]) => `function f(x) {
    class Cell { #v; constructor(v) { this.#v = v; } get value() { return this.#v; } set value(v) { this.#v = v; }
      times(u) { return this.#v * u; } }
    function* pair(v) { yield v; yield v / 2; }
    const power = (v, n) => (n ? v * power(v, n - 1) : 1);
    let [a, b] = x, turn = 0;
    const list = [...x], typed = x.slice(), box = { value: x[2] }, cell = new Cell(x[0] * x[1]);
    ${first}
    ${second}
    return ${result} + a * b + list[0] * list[1] + typed[1] * box.value + Math.sin(cell.value);
  }`,
);
const point = fc.array(
  fc.noBias(fc.integer({ min: -1500, max: 1500 })).map((k) => k / 997.3 + 1e-4),
  { minLength: 3, maxLength: 3 },
);

test("a random program has the values of the plain function, and the derivatives of its differences", () => {
  let [compared, skipped] = [0, 0];
  const property = fc.property(script, fc.tuple(point, point, point), fc.boolean(), (text, points, isMarked) => {
    const f = plain(text);
    const differentiated = differentiate(isMarked ? marked(text) : f);
    for (const x of points) {
      expect(differentiated.f(x)).toBe(f(Float64Array.from(x)));
      const [gradient, hessian] = [differentiated.gradient(x), differentiated.hessian(x)];
      // Differences that change with their step have crossed a kink or a jump, and prove nothing.
      const [coarse, fine] = [byDifferences(f, x, 5e-4), byDifferences(f, x, 2e-4)];
      if (gap(coarse.gradient, fine.gradient) < 1e-7 && gap(coarse.hessian, fine.hessian) < 1e-5) {
        expectClose(gradient, fine.gradient, 1e-6);
        expectClose(hessian, fine.hessian, 1e-4);
        compared++;
      } else skipped++;
    }
  });
  fc.assert(property, { numRuns: Number(process.env.PROGRAMS ?? 150) });
  expect(skipped).toBeLessThan(0.15 * compared);
});
