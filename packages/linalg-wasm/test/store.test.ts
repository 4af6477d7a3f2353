import { fillRandom } from "@arcopt/core";
import fc from "fast-check";
import { expect, it } from "vitest";
import { wasmBackend } from "../src/index.js";

it("computes with stored vectors and ordinary ones alike, at any length", () => {
  const kinds = fc.array(fc.boolean(), { minLength: 2, maxLength: 6 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 8200 }), kinds, fc.boolean(), (length, stored, inPlace) => {
      // There is room for four, so the last ones overflow the store.
      const store = wasmBackend.store(8200, 4);
      const random = fillRandom(new Float64Array(length + 6));
      const [v, ...columns] = stored.map((inside, k) => {
        const vector = inside ? store.allocate().subarray(0, length) : new Float64Array(length);
        vector.set(random.subarray(k, k + length));
        return vector;
      });
      for (const [k, sum] of store.dots(columns, v).entries()) {
        expect(sum).toBeCloseTo(
          v.reduce((total, value, i) => total + value * columns[k][i], 0),
          9,
        );
      }
      const expected = v.map((_, i) => columns.reduce((total, column, k) => total + random[k] * column[i], 0));
      const out = inPlace ? columns[0] : v;
      const other = [undefined, out, columns.at(-1)][length % 3];
      const product = store.combine(columns, random, out, other);
      expect(out.every((value, i) => value === expected[i])).toBe(true);
      expect(product).toBeCloseTo(other ? out.reduce((total, value, i) => total + value * other[i], 0) : 0, 8);
    }),
    { numRuns: 40 },
  );
});

it("leaves short vectors to core", () => {
  expect(wasmBackend.store(100, 4)).toBeUndefined();
});
