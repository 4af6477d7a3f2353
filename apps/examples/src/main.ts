// `npm start`: two fits to Fisher's iris data.
import { jsBackend, minimize, wasmBackend } from "arcopt";
import { mapStart, mapStress } from "./iris/map.js";
import { fitMixture, MIXTURE } from "./iris/mixture.js";

console.log("\nTwo fits to Fisher's iris data. Both start where the gradient is zero.\n");

console.log("1. Petal length as a mixture of two normal distributions");
const { before, after } = fitMixture();
console.log(`   log-density ${MIXTURE}`);
console.log(`   negative log-likelihood ${(-before.logLikelihood).toFixed(4)} -> ${(-after.logLikelihood).toFixed(4)}`);
console.log(`   means ${after.parameters.mean1.toFixed(4)} and ${after.parameters.mean2.toFixed(4)}\n`);
console.log(after.summary().replace(/^(?=.)/gm, "   "));
if (!after.converged) process.exitCode = 1;

console.log(`\n2. A map of the 150 flowers in the plane (${mapStart.length} variables)`);
console.log("   The objective is a plain loop, and differentiate finds its gradient and its Hessian.");
for (const linalg of [wasmBackend, jsBackend]) {
  const begun = performance.now();
  const { f, status, iterations } = minimize(mapStress, mapStart, { linalg });
  const time = `${Math.round(performance.now() - begun)} ms`;
  const fall = `${mapStress.f(mapStart).toFixed(0)} -> ${f.toFixed(3)}`;
  console.log(`   ${linalg.name.padEnd(4)} backend: ${fall} (${status}, ${iterations} iterations) in ${time}`);
  if (status !== "converged") process.exitCode = 1;
}
