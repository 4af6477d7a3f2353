// Small public data sets, as R's package datasets has them.
export interface Example {
  text: string;
  model: string;
  credit: string;
}

function table(columns: Record<string, (string | number)[]>): string {
  const cells = Object.values(columns);
  return [Object.keys(columns), ...cells[0].map((_, row) => cells.map((column) => column[row]))].join("\n");
}

const CONCENTRATIONS = [0.02, 0.02, 0.06, 0.06, 0.11, 0.11, 0.22, 0.22, 0.56, 0.56, 1.1, 1.1];

export const EXAMPLES: Record<string, Example> = {
  "Enzyme kinetics": {
    text: table({
      state: [...Array(12).fill("treated"), ...Array(11).fill("untreated")],
      conc: [...CONCENTRATIONS, ...CONCENTRATIONS.slice(0, 11)],
      rate: [76, 47, 97, 107, 123, 139, 159, 152, 191, 201, 207, 200, 67, 51, 84, 86, 98, 115, 131, 124, 144, 158, 160],
    }),
    model: "rate ~ top[state] * conc / (half[state] + conc)",
    credit: "Data of Treloar (1974), on cells treated with puromycin.",
  },
  "Oxygen demand": {
    text: table({ days: [1, 2, 3, 4, 5, 7], demand: [8.3, 10.3, 19, 16, 15.6, 19.8] }),
    model: "demand ~ top * (1 - exp(-rate * days))",
    credit: "Data of Marske (1967), on the quality of water.",
  },
};
