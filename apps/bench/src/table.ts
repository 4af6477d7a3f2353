/** What a suite measures: printed by `npm run bench`, and shown on the docs' benchmark page. */
export interface Table {
  title: string;
  rows: Record<string, string | number>[];
}

/** The default export of each file in `suites/`. */
export type Suite = () => Promise<Table[]>;

/** A measured number, to three significant digits. */
export function figure(value: number): number {
  return Number(value.toPrecision(3));
}
