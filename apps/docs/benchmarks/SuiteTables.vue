<!-- The tables of some benchmark suites, each suite with its command and its machine. -->
<script setup lang="ts">
import type { Table } from "../../bench/src/table.js";
import ProfilePlot from "./ProfilePlot.vue";

defineProps<{ suites: { name: string; machine: string; tables: Table[] }[] }>();

const columnsOf = ({ rows }: Table): string[] => [...new Set(rows.flatMap(Object.keys))];
const numeric = ({ rows }: Table, column: string): boolean => rows.some((row) => typeof row[column] === "number");
</script>

<template>
  <p v-if="suites.length === 0">Nothing is recorded here yet: run <code>npm run bench</code>, then build the site.</p>
  <section v-for="{ name, machine, tables } in suites" :key="name">
    <div v-if="name === 'profiles'" class="profiles">
      <ProfilePlot v-for="table in tables" :key="table.title" :table="table" />
    </div>
    <template v-for="table in tables" v-else :key="table.title">
      <h3>{{ table.title }}</h3>
      <table tabindex="0">
        <thead>
          <tr>
            <th v-for="column in columnsOf(table)" :key="column" :class="{ numeric: numeric(table, column) }">{{ column }}</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(row, k) in table.rows" :key="k">
            <td v-for="column in columnsOf(table)" :key="column" :class="{ numeric: numeric(table, column) }">
              {{ row[column] ?? "–" }}
            </td>
          </tr>
        </tbody>
      </table>
    </template>
    <p class="source"><code>npm run bench -- {{ name }}</code> on {{ machine }}</p>
  </section>
</template>

<style scoped>
.profiles {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(100%, 300px), 1fr));
  gap: 28px 24px;
}

section h3 {
  font-size: 16px;
  line-height: 24px;
}

section :is(th, td) {
  padding: 4px 10px;
}

section .numeric {
  text-align: right;
  font-variant-numeric: tabular-nums;
}

.source {
  color: var(--vp-c-text-2);
  font-size: 13px;
}
</style>
