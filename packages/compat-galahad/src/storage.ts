import { checkValue, describe, is, isList } from "@arcopt/core";
import { coordinatePattern, packedPattern, rowWisePattern, type SparsePattern } from "@arcopt/sparse";

/** An index array, or nothing where the format needs none. */
export type Indices = ArrayLike<number> | null | undefined;

/** The lower triangle of this many variables has 50 million entries, and a solve holds several copies of it. */
const MOST_DENSE = 10_000;

/** The first entries of an array, which as in C may be longer than it need be. */
export function leading(name: string, list: Indices, length: number): number[] {
  checkLength(name, list, length);
  return Array.prototype.slice.call(list, 0, length);
}

export function checkLength(name: string, list: unknown, length: number): void {
  if (isList(list) && list.length >= length) return;
  const Kind = isList(list) ? RangeError : TypeError;
  throw new Kind(`${name} must be an array of ${length} or more entries, not ${describe(list)}.`);
}

/** Where the values of `H_val` lie; `undefined` for the type `absent`. */
export function readStorage(
  n: number,
  type: string,
  base: 0 | 1,
  { ne, rows, columns, pointers }: { ne?: number | null; rows: Indices; columns: Indices; pointers: Indices },
): SparsePattern | undefined {
  const format = typeof type === "string" ? type.trim().toLowerCase() : type;
  checkValue("H_type", format, is.oneOf("coordinate", "sparse_by_rows", "dense", "diagonal", "absent"));
  if (format === "absent") return;
  if (format === "dense") {
    if (n <= MOST_DENSE) return packedPattern(n);
    const advice = 'Use "coordinate" or "sparse_by_rows", or "absent" with Hessian products.';
    throw new RangeError(`H_type "dense" is limited to ${MOST_DENSE} variables, and n is ${n}. ${advice}`);
  }
  if (format === "diagonal") {
    const diagonal = Int32Array.from({ length: n }, (_, i) => i);
    return { rows: diagonal, columns: diagonal };
  }
  if (format === "coordinate") {
    checkValue("ne", ne, is.count);
    return coordinatePattern(n, leading("H_row", rows, ne as number), leading("H_col", columns, ne as number), {
      base,
    });
  }
  const starts = leading("H_ptr", pointers, n + 1);
  if (starts[0] !== base) {
    throw new RangeError(`H_ptr[0] must be ${base} when f_indexing is ${base === 1}, not ${describe(starts[0])}.`);
  }
  checkValue(`H_ptr[${n}]`, starts[n], is.count);
  return rowWisePattern(n, starts, leading("H_col", columns, starts[n] - base), { base });
}
