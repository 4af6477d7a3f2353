<script setup lang="ts">
import { computed } from "vue";
import { counted, format } from "./format.js";
import type { Outcome } from "./messages.js";

const { outcome } = defineProps<{ outcome: Outcome }>();

const profiled = computed(() => outcome.estimates.some(({ profile }) => profile));
const hasDates = computed(() => Object.values(outcome.inputs).some(([cell]) => cell instanceof Date));
const statistics = computed(() => ({
  "Residual standard error": format(outcome.residualStandardError),
  "Degrees of freedom": outcome.degreesOfFreedom.toLocaleString("en"),
  "R²": format(outcome.rSquared),
  AIC: format(Number(outcome.aic.toFixed(2)), 15),
  ...(outcome.omitted.length > 0 && { "Left out": counted(outcome.omitted.length, "row") }),
}));

/** An estimate gets the digits that its standard error shows to matter, and never fewer than five. */
function digits(value: number, standardError: number): number {
  return Math.min(15, Math.max(5, Math.ceil(Math.log10(Math.abs(value / standardError))) + 2 || 0));
}
</script>

<template>
  <section>
    <h2>Estimates</h2>
    <div class="scroll">
      <table class="estimates" aria-label="Estimates">
        <thead>
          <tr>
            <th scope="col">Parameter</th>
            <th scope="col">Estimate</th>
            <th scope="col">Standard error</th>
            <th scope="col">95% {{ profiled ? "profile" : "Wald" }} interval</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="{ name, value, standardError, wald, profile, flag } in outcome.estimates" :key="name">
            <th scope="row">{{ name }}</th>
            <td>{{ format(value, digits(value, standardError)) }}</td>
            <td>{{ flag ?? format(standardError, 3) }}</td>
            <td>{{ (profile ?? wald).map((end) => format(end, digits(value, standardError) - 1)).join(" to ") }}</td>
          </tr>
        </tbody>
      </table>
    </div>
    <dl>
      <div v-for="(value, name) in statistics" :key="name">
        <dt>{{ name }}</dt>
        <dd>{{ value }}</dd>
      </div>
    </dl>
    <small v-if="hasDates">In a model, a date counts as milliseconds since 1970. A day has 86,400,000 of them.</small>
  </section>
</template>
