import { readTable, TableError } from "../src/index.js";

/** The error with which the file is refused. */
export function refusal(input, options = {}) {
  let table: unknown;
  try {
    table = readTable(input, options);
  } catch (error) {
    if (error instanceof TableError) return error;
    throw error;
  }
  throw new Error(`The file was read, as ${JSON.stringify(table)}.`);
}

export function notesOn(input) {
  const notes = [];
  readTable(input, { onNote: (note) => notes.push(note) });
  return notes;
}
