// Generated code is a tree of new text and stretches of the source. Syntax that needs no change is never reprinted.

/** A stretch of the source. An empty one only says where the text that follows comes from. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type Code = string | Span | readonly Code[];

/** A template whose holes take any code. */
export function js(texts: TemplateStringsArray, ...holes: Code[]): Code {
  return texts.map((text, k) => [text, holes[k] ?? ""]);
}

export function separated(items: readonly Code[], separator = ", "): Code {
  return items.map((item, k) => (k === 0 ? item : [separator, item]));
}

/** Learns that the generated `line` (from 1) and `column` (from 0) come from an offset in the source. */
export type Mapper = (line: number, column: number, offset: number) => void;

export function print(code: Code, source: string, map?: Mapper): string {
  let [output, line, column] = ["", 1, 0];
  const write = (text: string, offset?: number) => {
    if (offset !== undefined) map?.(line, column, offset);
    let from = 0;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", from)) {
      [from, line, column] = [at + 1, line + 1, 0];
      if (offset !== undefined) map?.(line, 0, offset + from);
    }
    column += text.length - from;
    output += text;
  };
  const pending = [code];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    if (typeof part === "string") write(part);
    else if ("start" in part) write(source.slice(part.start, part.end), part.start);
    else for (let k = part.length - 1; k >= 0; k--) pending.push(part[k]);
  }
  return output;
}

/** Lines count from 1 and columns from 0, as in source maps. */
export interface Position {
  line: number;
  column: number;
}

/** Turns offsets in `source` into positions. */
export function positionsIn(source: string): (offset: number) => Position {
  const starts = [0, ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low] };
  };
}
