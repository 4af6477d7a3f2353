// What the playground offers. The page reads this file; only the worker loads the solver.
export const METHODS = {
  cubic: "Cubic (default)",
  bfgs: "BFGS line search",
  trust: "Trust region",
  sr1: "Cubic on SR1",
  switching: "Cubic with detectors",
  descent: "Gradient descent",
  values: "No derivatives",
};

export type Method = keyof typeof METHODS;

export const BACKENDS = { wasm: "WASM", js: "JS" };

export type Backend = keyof typeof BACKENDS;

/** The fields as they were typed, which is also how a link carries them. Lists are separated by commas. */
export const BLANK = {
  f: "",
  /** Separated by semicolons. */
  constraints: "",
  x: "0",
  y: "0",
  xLower: "",
  xUpper: "",
  yLower: "",
  yUpper: "",
  xFrom: "-2",
  xTo: "2",
  yFrom: "-2",
  yTo: "2",
  methods: "cubic",
  backends: "wasm",
  maxIterations: "10000",
  slow: "",
};

export type Form = typeof BLANK;

function view(xFrom: number, xTo: number, yFrom: number, yTo: number): Partial<Form> {
  return { xFrom: `${xFrom}`, xTo: `${xTo}`, yFrom: `${yFrom}`, yTo: `${yTo}` };
}

const rosenbrock = { f: "(1 - x)^2 + 100 * (y - x^2)^2", x: "-1.2", y: "1", ...view(-2, 2, -1.25, 2.75) };

export const EXAMPLES: Record<string, Partial<Form>> = {
  "Rosenbrock's valley": { ...rosenbrock, methods: "cubic,bfgs" },
  "The valley in a box": { ...rosenbrock, xLower: "-1.5", xUpper: "0.5", yLower: "0.1", yUpper: "2" },
  "A curved constraint": {
    f: "(x - 1)^2 + 2 * (y - 1.2)^2",
    constraints: "x^2 + y^2 <= 1; y <= x + 0.1",
    x: "-1.5",
    y: "-0.5",
    methods: "cubic,sr1",
  },
  "Leaving a saddle": { f: "x^2 + (y^2 - 1)^2", x: "1.5", methods: "cubic,bfgs" },
  "Four minima": {
    f: "(x^2 + y - 11)^2 + (x + y^2 - 7)^2",
    x: "-0.3",
    y: "-0.9",
    ...view(-5, 5, -5, 5),
    methods: "cubic,trust,sr1",
  },
  "A mode switch": {
    f: "exp(x) + exp(y) - 2 * x - 2 * y + (x - y)^2",
    x: "5",
    y: "4",
    ...view(-1, 6, -1, 6),
    methods: "switching",
  },
  "The edge of a domain": {
    f: "x - log(x) + y - log(y)",
    x: "5",
    y: "3",
    ...view(-2, 6, -2, 6),
    methods: "cubic,trust",
  },
  "A long run": {
    ...rosenbrock,
    f: "(1 - x)^2 + 1e6 * (y - x^2)^2",
    methods: "cubic,descent",
    maxIterations: "100000000",
  },
};
