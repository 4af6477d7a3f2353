<script setup lang="ts">
import { computed, reactive } from "vue";
import PlotFigure from "../plots/PlotFigure.vue";
import { PALETTE } from "../plots/palette.js";
import { allowsLogarithm, fitChart, residualChart, type View } from "./charts.js";
import { counted } from "./format.js";
import type { Outcome } from "./messages.js";

const { outcome } = defineProps<{ outcome: Outcome }>();
const picture = computed(() => outcome.picture);
const view = reactive<View>({ band: "confidence", logarithmic: false });
</script>

<template>
  <section>
    <p v-if="!outcome.converged" class="mistake" role="alert">
      The fit did not converge, so do not rely on what follows. {{ outcome.message }}
    </p>
    <div class="row">
      <select v-if="picture.curves.length > 0" v-model="view.band" aria-label="Band">
        <option value="confidence">95% band for the curve</option>
        <option value="prediction">95% band for a new point</option>
      </select>
      <label v-if="allowsLogarithm(picture)"><input v-model="view.logarithmic" type="checkbox"> Logarithmic axis</label>
      <ul v-if="picture.groups.length > 1" class="legend">
        <li v-for="(label, group) in picture.groups" :key="label">
          <span :style="{ color: PALETTE[group] }">●</span> {{ label }}
        </li>
      </ul>
    </div>
    <PlotFigure :options="(width) => fitChart(width, picture, view)" role="img" aria-label="The data and the fit" />
    <PlotFigure :options="(width) => residualChart(width, picture, view)" role="img" aria-label="The residuals" />
    <small v-if="picture.curves.length === 0">
      This model cannot be drawn as a few curves along one column, so the plots show each row against its fitted value.
    </small>
    <small v-if="picture.points.length < outcome.fitted.length">
      The plots show a sample of {{ counted(picture.points.length, "row") }}. The fit uses them all.
    </small>
  </section>
</template>
