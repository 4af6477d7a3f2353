<script setup lang="ts">
import { computed } from "vue";
import { EXAMPLES } from "./examples.js";
import { cellText, counted } from "./format.js";
import type { Session } from "./session.js";

const COLUMNS_SHOWN = 100;

const { session } = defineProps<{ session: Session }>();
const { form, state } = session;

const example = computed({
  get: () => Object.keys(EXAMPLES).find((name) => EXAMPLES[name].text === form.source) ?? "",
  set: session.loadExample,
});
const text = computed({ get: () => (typeof form.source === "string" ? form.source : ""), set: session.load });
const fileName = computed(() => (typeof form.source === "string" ? "" : form.source.name));
const mistake = computed(() => (state.mistake?.field === "data" ? state.mistake : undefined));
const columns = computed(() => state.preview?.columns.slice(0, COLUMNS_SHOWN) ?? []);

function choose({ target }: Event): void {
  const input = target as HTMLInputElement;
  if (input.files?.[0]) session.load(input.files[0]);
  // Otherwise the same file, once corrected, could not be chosen again.
  input.value = "";
}
</script>

<template>
  <section class="data panel">
    <h2>Data</h2>
    <div class="row">
      <label class="button">
        Choose a file
        <input type="file" class="visually-hidden" @change="choose">
      </label>
      <select v-model="example" aria-label="Example">
        <option value="" disabled>Or an example</option>
        <option v-for="(_, name) in EXAMPLES" :key="name">{{ name }}</option>
      </select>
    </div>
    <p v-if="fileName" class="file">{{ fileName }}</p>
    <textarea
      v-model="text"
      aria-label="Table"
      aria-describedby="data-mistake"
      :aria-invalid="!!mistake"
      :rows="fileName ? 2 : 7"
      :placeholder="fileName ? 'Or paste another table here.' : 'Paste CSV or cells from a spreadsheet, with the names of the columns.'"
      spellcheck="false"
      autocapitalize="off"
      autocomplete="off"
    />
    <small v-if="example">{{ EXAMPLES[example].credit }}</small>

    <div id="data-mistake" role="alert">
      <div v-if="mistake" class="mistake">
        {{ mistake.message }}
        <button
          v-for="{ purpose, options } in mistake.remedies"
          :key="purpose"
          type="button"
          class="remedy"
          @click="session.reread({ ...form.options, ...options })"
        >
          {{ purpose[0].toUpperCase() + purpose.slice(1) }}
        </button>
      </div>
    </div>
    <p v-if="Object.keys(form.options).length > 0" class="choices">
      <small>Read with {{ JSON.stringify(form.options) }}</small>
      <button type="button" @click="session.reread({})">Undo</button>
    </p>

    <template v-if="state.preview">
      <p>{{ counted(state.preview.rows, "row") }} and {{ counted(state.preview.columns.length, "column") }}</p>
      <div class="scroll">
        <table class="preview" aria-label="The first rows">
          <thead>
            <tr>
              <th v-for="{ name, kind, missing } in columns" :key="name" scope="col">
                {{ name }}
                <small>{{ kind }}{{ missing > 0 ? `, ${missing} missing` : "" }}</small>
              </th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="(_, row) in columns[0].first" :key="row">
              <td v-for="{ name, first } in columns" :key="name">{{ cellText(first[row]) }}</td>
            </tr>
          </tbody>
        </table>
      </div>
      <small v-for="note in state.preview.notes.slice(0, COLUMNS_SHOWN)" :key="note" class="note">{{ note }}</small>
    </template>
  </section>
</template>
