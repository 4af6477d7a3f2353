// What the judge of functions without derivatives calls. It is not told whether the values are noisy.
import { minimize, type Objective, type Options, type Result } from "arcopt";

type Problem = Pick<Objective, "f"> & Pick<Options, "lower" | "upper"> & { x0: Float64Array };

export default function adapter({ f, x0, lower, upper }: Problem): Result {
  return minimize({ f }, x0, { lower, upper });
}
