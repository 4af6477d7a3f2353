import { suggest } from "@arcopt/core";

/** A sentence to append to the error about an unknown name. */
export function didYouMean(name: string, known: readonly string[]): string {
  const nearest = suggest(name, known);
  return nearest ? ` Did you mean "${nearest}"?` : ` There are: ${known.slice(0, 20).join(", ") || "none"}.`;
}

/** The known name that equals `name`, however Unicode composes their accents. An exact match comes first. */
export function findName(name: string, known: readonly string[]): string | undefined {
  if (known.includes(name)) return name;
  const composed = name.normalize();
  return known.find((other) => other.normalize() === composed);
}

/** The name of the parameter that `family[column]` stands for in the rows of one level. */
export function memberName(family: string, level: string | boolean): string {
  return `${family}[${level}]`;
}

/** Names in quotes, for a message. */
export function quoted(names: readonly string[]): string {
  return `"${names.join('", "')}"`;
}
