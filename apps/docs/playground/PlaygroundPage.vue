<script setup lang="ts">
import { computed, ref, watch } from "vue";
import PlotFigure from "../plots/PlotFigure.vue";
import ContourMap from "./ContourMap.vue";
import { BLANK, EXAMPLES, METHODS } from "./catalog.js";
import { history } from "./charts.js";
import { toQuery } from "./form.js";
import type { Pair } from "./messages.js";
import ResultCards from "./ResultCards.vue";
import SettingsPanel from "./SettingsPanel.vue";
import { useSession } from "./session.js";

const { form, state, run, stop, link } = useSession();

const example = computed({
  get: () => Object.keys(EXAMPLES).find((name) => toQuery({ ...BLANK, ...EXAMPLES[name] }) === toQuery(form)) ?? "",
  set: (name) => Object.assign(form, BLANK, EXAMPLES[name]),
});

const start = computed({
  get: (): Pair => [Number(form.x) || 0, Number(form.y) || 0],
  set: ([x, y]: Pair) => Object.assign(form, { x: `${x}`, y: `${y}` }),
});

/** The formula in three pieces, of which the middle one is wrong. */
const quotation = computed(() => {
  const { span, text = "" } = state.mistake ?? {};
  if (!span) return;
  const end = span.position + span.length;
  return [text.slice(0, span.position), text.slice(span.position, end) || " ", text.slice(end)];
});

const summary = computed(() =>
  state.running
    ? "Running"
    : state.runs.map(({ method, result }) => `${METHODS[method]}: ${result?.status ?? "error"}.`).join(" "),
);

const shared = ref("");
watch(form, () => {
  shared.value = "";
});

async function share(): Promise<void> {
  const address = link();
  try {
    await navigator.clipboard.writeText(address);
    shared.value = "Link copied.";
  } catch {
    shared.value = "The link is in the address bar.";
  }
}
</script>

<template>
  <main class="tool playground" :aria-busy="state.running">
    <header>
      <h1>Playground</h1>
      <form @submit.prevent="run">
        <label>
          Example
          <select v-model="example">
            <option value="" disabled>Your own</option>
            <option v-for="(_, name) in EXAMPLES" :key="name">{{ name }}</option>
          </select>
        </label>
        <label class="formula">
          Formula
          <input
            v-model="form.f"
            type="text"
            spellcheck="false"
            autocapitalize="off"
            autocomplete="off"
            aria-describedby="mistake"
            :aria-invalid="state.mistake?.field === 'f'"
          >
        </label>
        <label class="formula">
          Constraints
          <input
            v-model="form.constraints"
            type="text"
            spellcheck="false"
            autocapitalize="off"
            autocomplete="off"
            placeholder="none, or such as x^2 + y^2 <= 1; x >= 0"
            aria-describedby="mistake"
            :aria-invalid="state.mistake?.field === 'constraints'"
          >
        </label>
        <div class="buttons">
          <button type="submit" class="primary">Run</button>
          <button type="button" :aria-disabled="!state.running" @click="stop">Stop</button>
          <button type="button" @click="share">Share</button>
        </div>
      </form>
      <p role="status" class="shared">{{ shared }}</p>
      <div id="mistake" role="alert">
        <div v-if="state.mistake" class="mistake">
          {{ state.mistake.message }}
          <code v-if="quotation">{{ quotation[0] }}<mark>{{ quotation[1] }}</mark>{{ quotation[2] }}</code>
        </div>
      </div>
    </header>

    <section class="plane" :class="{ stale: state.mistake }">
      <ContourMap :landscape="state.landscape" :job="state.job" :runs="state.runs" :start="start" @move="start = $event" />
      <p class="key">
        <span>○ start</span> <span>● accepted</span> <span>× rejected</span> <span>◇ mode switch</span> <span>★ end</span>
        <span>grey: out of bounds, or undefined</span>
        <span v-if="state.landscape?.rows.length">red: infeasible</span>
      </p>
      <p class="key">Click the plot, or use the arrow keys on it, to move the start.</p>
    </section>

    <SettingsPanel :form="form" :variables="state.landscape?.variables ?? ['x', 'y']" :invalid="state.mistake?.field" />

    <section class="histories">
      <div>
        <h2>Convergence <small>projected gradient</small></h2>
        <PlotFigure :options="() => history(state.runs, 'gradientNorm')" role="img" aria-label="The gradient by iteration" />
      </div>
      <div>
        <h2>Regularization <small>σ, or a trust region's radius</small></h2>
        <PlotFigure :options="() => history(state.runs, 'weight')" role="img" aria-label="The regularization by iteration" />
      </div>
    </section>

    <ResultCards :runs="state.runs" />
    <p role="status" class="visually-hidden">{{ summary }}</p>
  </main>
</template>

<style src="../plots/tool.css"></style>
<style src="./playground.css"></style>
