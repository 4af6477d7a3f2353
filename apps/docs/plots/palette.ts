/** Colours of series, which read on a light and on a dark ground. */
export const PALETTE = [
  "#e8590c",
  "#2f7fe0",
  "#16a06a",
  "#b44fd6",
  "#c79a00",
  "#e0457b",
  "#11a3b8",
  "#8a8f98",
  "#9c6b4e",
  "#7c9c1a",
  "#6a5cf0",
];
