<script setup lang="ts">
import { computed, ref, watch } from "vue";
import { estimatesCsv, program, rowsCsv } from "./exports.js";
import type { Job, Outcome } from "./messages.js";

/** Milliseconds for which a browser may still be fetching a file that it was offered. */
const SAVING = 60_000;

const { job, outcome } = defineProps<{ job: Job; outcome: Outcome }>();
const code = computed(() => program(job, outcome.model));
const copied = ref("");
watch(code, () => {
  copied.value = "";
});

function save(download: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING);
}

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(code.value);
    copied.value = "Copied.";
  } catch {
    copied.value = "The browser did not allow that. Select the code and copy it.";
  }
}
</script>

<template>
  <section>
    <h2>Take it with you</h2>
    <div class="row">
      <button type="button" @click="save('estimates.csv', estimatesCsv(outcome))">Estimates as CSV</button>
      <button type="button" @click="save('fitted.csv', rowsCsv(outcome))">Fitted values as CSV</button>
      <button type="button" @click="copy">Copy the code</button>
      <small aria-live="polite">{{ copied }}</small>
    </div>
    <pre class="program">{{ code }}</pre>
  </section>
</template>
