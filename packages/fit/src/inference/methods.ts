/**
 * Gives a result its methods as members that are not enumerable. `structuredClone` refuses an object with a function
 * among its members, and passes over these.
 */
export function withMethods<Numbers extends object, Methods extends object>(
  numbers: Numbers,
  methods: Methods,
): Numbers & Methods {
  for (const [name, value] of Object.entries({ ...methods, toJSON })) {
    Object.defineProperty(numbers, name, { value, writable: true, configurable: true });
  }
  return numbers as Numbers & Methods;
}

/** JSON would write a typed array as an object with a key for each index. */
function toJSON(this: object): unknown {
  return Object.fromEntries(Object.entries(this).map(([name, value]) => [name, plain(value)]));
}

function plain(value: unknown): unknown {
  if (value instanceof Float64Array) return Array.from(value);
  if (Array.isArray(value)) return value.map(plain);
  return typeof value === "object" && value !== null ? toJSON.call(value) : value;
}
