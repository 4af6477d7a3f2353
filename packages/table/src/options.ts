export type Kind = "number" | "date" | "boolean" | "text";
export type DecimalMark = "." | ",";
export type DateOrder = "dmy" | "mdy" | "ymd";

/** Settles what `readTable` would otherwise work out from the file. Lines count from 1, as in an editor. */
export interface TableOptions {
  /** The encoding of bytes that have no byte-order mark, by a name that `TextDecoder` knows. */
  encoding?: string;
  /** The character between cells. A space stands for any run of spaces and tabs. */
  delimiter?: string;
  /** The mark before the decimals. The other one may then separate thousands. */
  decimal?: "." | ",";
  /** The order of day, month and year in a date such as 01/02/2024. */
  dateOrder?: "dmy" | "mdy" | "ymd";
  /** The line that holds the names of the columns. */
  headerLine?: number;
  /** The names of the columns. Without `headerLine`, the file is taken to have no header. */
  names?: readonly string[];
  /** The last line of the data. What follows it is not read. */
  lastLine?: number;
  /** Lines to leave out, such as a row of units. */
  skipLines?: readonly number[];
  /** Whether a row may end early, in which case its last cells are missing. */
  fill?: boolean;
  /** Further spellings of a missing value, such as "-999". */
  missing?: readonly string[];
  /** The kinds of columns, by name. */
  types?: Readonly<Record<string, "number" | "date" | "boolean" | "text">>;
  /** Receives a sentence for each part of the file that is left out, and for each convention that is assumed. */
  onNote?: (note: string) => void;
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === "string";
const isLine: Test = (value) => Number.isInteger(value) && (value as number) >= 1;
const isKind: Test = (value) => ["number", "date", "boolean", "text"].includes(value as string);
const isListOf = (value: unknown, test: Test): boolean => Array.isArray(value) && value.every(test);
const isRecord = (value: unknown): value is object => typeof value === "object" && !!value && !Array.isArray(value);

const RULES: Record<keyof TableOptions, [expected: string, test: Test]> = {
  encoding: ['the name of an encoding, such as "windows-1252"', isEncoding],
  delimiter: ["one character, other than a quote or a line break", isDelimiter],
  decimal: ['"." or ","', (value) => value === "." || value === ","],
  dateOrder: ['"dmy", "mdy" or "ymd"', (value) => value === "dmy" || value === "mdy" || value === "ymd"],
  headerLine: ["a line number, counting from 1", isLine],
  names: ["an array of names", (value) => isListOf(value, isText) && (value as string[]).length > 0],
  lastLine: ["a line number, counting from 1", isLine],
  skipLines: ["an array of line numbers, counting from 1", (value) => isListOf(value, isLine)],
  fill: ["true or false", (value) => typeof value === "boolean"],
  missing: ['an array of strings, such as ["-999"]', (value) => isListOf(value, isText)],
  types: [
    'an object that gives "number", "date", "boolean" or "text" for a column',
    (value) => isRecord(value) && Object.values(value).every(isKind),
  ],
  onNote: ["a function", (value) => typeof value === "function"],
};

function isDelimiter(value: unknown): boolean {
  return typeof value === "string" && /^[^"\r\n]$/.test(value);
}

function isEncoding(value: unknown): boolean {
  try {
    return typeof value === "string" && new TextDecoder(value).encoding !== "";
  } catch {
    return false;
  }
}

export function checkOptions(options: TableOptions): void {
  if (!isRecord(options)) throw new TypeError('The options of readTable must be an object, as in { decimal: "," }.');
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, name)) {
      throw new TypeError(`readTable has no option "${name}". Its options are ${Object.keys(RULES).join(", ")}.`);
    }
    const [expected, test] = RULES[name as keyof TableOptions];
    if (value === undefined || test(value)) continue;
    const given = typeof value === "string" || typeof value === "object" ? JSON.stringify(value) : String(value);
    throw new TypeError(`The option ${name} must be ${expected}, not ${given}.`);
  }
}
