import { suggest } from "@arcopt/core";

/** A sentence to append to the error about an unknown name. */
export function didYouMean(name: string, known: readonly string[]): string {
  const nearest = suggest(name, known);
  return nearest ? ` Did you mean "${nearest}"?` : ` There are: ${known.slice(0, 20).join(", ") || "none"}.`;
}
