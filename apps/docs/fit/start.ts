/** Reads starting values written as `a = 1, k = 0.5`. A name may hold commas in its brackets, as `a[low, wet]` does. */
export function parseStart(text: string): Record<string, number> {
  const entries = text.match(/(?:\[[^\]]*\]|[^,;])+/g) ?? [];
  const pairs = entries
    .filter((entry) => entry.trim())
    .map((entry) => {
      const [, name, value] = /^\s*([^=:[\]]+?(?:\[.*\])?)\s*[=:]\s*([^\s=:]+)\s*$/.exec(entry) ?? [];
      if (Number.isFinite(Number(value))) return [name, Number(value)];
      throw new RangeError(`Write the start as in "a = 1, k = 0.5". "${entry.trim()}" is not of that form.`);
    });
  return Object.fromEntries(pairs);
}
