import type { Cell } from "./messages.js";

/** A number to a few significant digits, as the page shows it. The files that it offers have all the digits. */
export function format(value: number, digits = 5): string {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const rounded = Number(value.toPrecision(digits));
  const moderate = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e7);
  return moderate ? String(rounded) : rounded.toExponential();
}

export function isMissing(cell: Cell): boolean {
  return cell === null || Number.isNaN(cell);
}

export function cellText(cell: Cell): string {
  if (isMissing(cell)) return "–";
  return cell instanceof Date ? cell.toISOString().replace(/(T00:00:00)?\.000Z$|Z$/, "") : String(cell);
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
