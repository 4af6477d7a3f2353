<script setup lang="ts">
import { withBase } from "vitepress";
import type { Session } from "./session.js";

const { session } = defineProps<{ session: Session }>();
const { form, state } = session;

/** The attributes of a field that holds no prose, and that a mistake can point to. */
function field(name: "model" | "start") {
  const plain = { spellcheck: false, autocapitalize: "off", autocomplete: "off" };
  return { ...plain, "aria-describedby": "model-mistake", "aria-invalid": state.mistake?.field === name };
}
</script>

<template>
  <form class="model panel" @submit.prevent="session.run">
    <h2><label for="model">Model</label></h2>
    <div class="row">
      <input id="model" v-model="form.model" type="text" placeholder="y ~ a * exp(-k * x)" v-bind="field('model')">
      <button type="submit" class="primary">Fit</button>
      <button type="button" :aria-disabled="!state.running" @click="session.cancel">Cancel</button>
    </div>
    <small>
      A name that is not a column is a parameter. Write <code>a[group]</code> for one parameter in each group, and
      <code>`body mass`</code> for a name with spaces. See the
      <a :href="withBase('/guide/formulas.html')" target="_blank" rel="noopener">functions that a formula may use</a>.
    </small>
    <div class="row">
      <label class="start">
        Start
        <input v-model="form.start" type="text" placeholder="optional: a = 1, k = 0.5" v-bind="field('start')">
      </label>
      <label><input v-model="form.omit" type="checkbox"> Leave out rows with missing values</label>
    </div>
    <div id="model-mistake" role="alert">
      <div v-if="state.mistake && state.mistake.field !== 'data'" class="mistake">
        {{ state.mistake.message }}
        <code v-if="state.mistake.quotation">{{ state.mistake.quotation[0]
        }}<mark>{{ state.mistake.quotation[1] }}</mark>{{ state.mistake.quotation[2] }}</code>
      </div>
    </div>
    <p role="status" class="progress">
      <progress v-if="state.running" aria-label="Working" />
      {{ state.progress }}
    </p>
  </form>
</template>
