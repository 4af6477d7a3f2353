<!-- A performance profile: for each solver, the share of problems solved within a ratio of the fewest calls. -->
<script setup lang="ts">
import * as Plot from "@observablehq/plot";
import type { Table } from "../../bench/src/table.js";
import PlotFigure from "../plots/PlotFigure.vue";
import { PALETTE } from "../plots/palette.js";

const { table } = defineProps<{ table: Table }>();

const peers = Object.keys(table.rows[0] ?? {}).filter((key) => key !== "ratio" && key !== "arcopt");
const solvers = ["arcopt", ...peers].map((name, k) => ({ name, color: PALETTE[k % PALETTE.length] }));
const points = solvers
  .flatMap(({ name, color }) => table.rows.map((row) => ({ solver: name, color, ratio: row.ratio, share: row[name] })))
  .reverse();

const options = (): Plot.PlotOptions => ({
  height: 260,
  marginBottom: 36,
  x: { type: "log", base: 2, label: "calls / fewest calls", tickFormat: "~f" },
  y: { domain: [0, 1], tickFormat: "%", label: "problems solved", grid: true, ticks: 5 },
  color: { type: "identity" },
  marks: [
    Plot.line(points, {
      x: "ratio",
      y: "share",
      z: "solver",
      stroke: "color",
      strokeWidth: ({ solver }) => (solver === "arcopt" ? 3 : 1.5),
      // The points run from right to left, so that arcopt is drawn last.
      curve: "step-before",
      channels: { solver: "solver" },
      tip: { format: { strokeWidth: false, z: false, y: ".0%" } },
    }),
  ],
});
</script>

<template>
  <figure>
    <figcaption>{{ table.title }}</figcaption>
    <PlotFigure :options="options" role="img" :aria-label="`Performance profile of ${table.title}`" />
    <div class="legend">
      <span v-for="{ name, color } in solvers" :key="name"><i :style="{ background: color }" /> {{ name }}</span>
    </div>
  </figure>
</template>

<style scoped>
figcaption {
  font-size: 14px;
  font-weight: 600;
}

.legend {
  display: flex;
  flex-wrap: wrap;
  gap: 0 12px;
  font-size: 12px;
  line-height: 18px;
}

i {
  display: inline-block;
  width: 14px;
  height: 3px;
  vertical-align: middle;
}
</style>
