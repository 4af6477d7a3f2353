import { expect, test } from "vitest";
import { coordinatePattern, packedPattern, rowWisePattern } from "../src/index.js";

test("every format and base gives the same coordinates", () => {
  const [rows, columns] = [Int32Array.of(0, 1, 1, 2, 2, 2), Int32Array.of(0, 0, 1, 0, 1, 2)];
  expect(packedPattern(3)).toEqual({ rows, columns });
  for (const base of [0, 1] as const) {
    const moved = (list) => list.map((i) => i + base);
    expect(coordinatePattern(3, moved(rows), moved(columns), { base })).toEqual({ rows, columns });
    expect(rowWisePattern(3, moved([0, 1, 3, 6]), moved(columns), { base })).toEqual({ rows, columns });
  }
  expect([...rowWisePattern(3, [0, 0, 0, 1], [1]).rows]).toEqual([2]);
});

test.each([
  [() => coordinatePattern(2, [0, 2], [0, 0]), /entry 1 is at row 2, column 0/],
  [() => coordinatePattern(2, [0], [1]), /entry 0 .* lower triangle/],
  [() => coordinatePattern(2, [1, 1], [1, 0], { base: 1 }), /entry 2 .* 1-based/],
  [() => coordinatePattern(2, [0.5], [0]), /row 0.5/],
  [() => coordinatePattern(2, [0], []), /1 rows but 0 columns/],
  [() => coordinatePattern(2, undefined, []), /rows must be an array/],
  [() => coordinatePattern(2, [], [], { base: 2 }), /base must be 0 or 1/],
  [() => rowWisePattern(2, [0, 1], [0]), /pointers must have 3 entries/],
  [() => rowWisePattern(2, [1, 1, 1], [0]), /pointers\[0\] must be 0/],
  [() => rowWisePattern(2, [0, 1, 3], [0, 1]), /pointers\[2\] must be 2/],
  [() => rowWisePattern(3, [0, 2, 1, 2], [0, 0]), /pointers\[2\]/],
  [() => rowWisePattern(2, [0, 1, 2], [1, 1]), /entry 0 is at row 0, column 1/],
  [() => packedPattern(0), /n must be/],
  [() => packedPattern(1e6), /too many/],
])("bad input %# is named", (call, message) => {
  expect(call).toThrow(message);
});
