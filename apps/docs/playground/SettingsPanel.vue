<script setup lang="ts">
import { BACKENDS, type Form, METHODS } from "./catalog.js";
import { colorOf } from "./charts.js";
import { chosen } from "./form.js";

const { form } = defineProps<{ form: Form; variables: string[]; invalid?: keyof Form }>();

const AXES = ["x", "y"] as const;
const ROWS = [
  ["Start", ""],
  ["Lower bound", "Lower"],
  ["Upper bound", "Upper"],
  ["View from", "From"],
  ["View to", "To"],
] as const;
const LISTS = { methods: METHODS, backends: BACKENDS };

const members = (list: keyof typeof LISTS): string[] => chosen<string>(form[list], LISTS[list]);

function toggle(list: keyof typeof LISTS, key: string): void {
  const keys = new Set(members(list));
  if (!keys.delete(key)) keys.add(key);
  form[list] = [...keys].join();
}
</script>

<template>
  <div class="settings">
    <fieldset>
      <legend>Methods</legend>
      <label v-for="(name, method) in METHODS" :key="method" class="choice">
        <input type="checkbox" :checked="members('methods').includes(method)" @change="toggle('methods', method)">
        {{ name }}
        <span class="swatch" :style="{ background: colorOf({ method }) }" />
      </label>
    </fieldset>
    <fieldset class="inline">
      <legend>Backends</legend>
      <label v-for="(name, backend) in BACKENDS" :key="backend" class="choice">
        <input type="checkbox" :checked="members('backends').includes(backend)" @change="toggle('backends', backend)">
        {{ name }}
      </label>
    </fieldset>
    <div class="numbers">
      <span />
      <b v-for="name in variables" :key="name">{{ name }}</b>
      <template v-for="[label, suffix] in ROWS" :key="label">
        <span>{{ label }}</span>
        <input
          v-for="(axis, k) in AXES"
          :key="axis"
          v-model="form[`${axis}${suffix}`]"
          type="text"
          :aria-label="`${label} ${variables[k]}`"
          :aria-invalid="invalid === `${axis}${suffix}`"
          :placeholder="label.endsWith('bound') ? 'none' : undefined"
        >
      </template>
      <label for="limit">Iteration limit</label>
      <input id="limit" v-model="form.maxIterations" type="text" inputmode="numeric" :aria-invalid="invalid === 'maxIterations'">
    </div>
    <label class="choice">
      <input type="checkbox" :checked="form.slow !== ''" @change="form.slow = form.slow ? '' : '1'">
      Slow motion
    </label>
  </div>
</template>

<style scoped>
.settings {
  display: grid;
  gap: 12px;
  padding: 14px 16px;
  border-radius: 10px;
  background: var(--vp-c-bg-soft);
}

fieldset {
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}

legend {
  font-weight: 600;
}

.inline {
  display: flex;
  gap: 24px;
}

.choice {
  display: flex;
  gap: 8px;
  align-items: center;
  min-height: 26px;
  cursor: pointer;
}

.choice > .swatch {
  margin-left: auto;
}

.numbers {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr) minmax(0, 1fr);
  gap: 4px 6px;
  align-items: center;
}

b {
  overflow: hidden;
  text-align: center;
}

#limit {
  grid-column: span 2;
}

@media (pointer: coarse) {
  .choice {
    min-height: 40px;
  }
}
</style>
