<!-- The contour plot with the paths on top. A click, or the arrow keys, move the start. -->
<script setup lang="ts">
import PlotFigure from "../plots/PlotFigure.vue";
import { contours, MARGINS, paths } from "./charts.js";
import type { Job, Landscape, Pair, Progress } from "./messages.js";

const { landscape, job, runs, start } = defineProps<{
  landscape?: Landscape;
  job?: Job;
  runs: Progress[];
  start: Pair;
}>();
const emit = defineEmits<{ move: [Pair] }>();

const KEYS: Record<string, Pair> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const inset = `${MARGINS.marginTop}px ${MARGINS.marginRight}px ${MARGINS.marginBottom}px ${MARGINS.marginLeft}px`;

// These keep their identity, so that the contours are not drawn again while a path grows.
const below = (width: number) => (landscape ? contours(width, landscape) : {});
const above = (width: number) => (landscape && job ? paths(width, landscape, { ...job, start }, runs) : {});

/** Moves the start by shares of the view, to about a thousandth of it. */
function move(origin: Pair, shares: Pair): void {
  if (!landscape) return;
  const [x, y] = [landscape.view.x, landscape.view.y].map(([from, to], k) => {
    const digits = Math.min(100, Math.max(0, Math.ceil(2.5 - Math.log10(to - from))));
    return Number((origin[k] + shares[k] * (to - from)).toFixed(digits));
  });
  emit("move", [x, y]);
}

function click({ currentTarget, clientX, clientY }: MouseEvent): void {
  const { left, bottom, width, height } = (currentTarget as HTMLElement).getBoundingClientRect();
  if (landscape)
    move([landscape.view.x[0], landscape.view.y[0]], [(clientX - left) / width, (bottom - clientY) / height]);
}

function press(event: KeyboardEvent): void {
  const direction = KEYS[event.key];
  if (!direction || event.altKey || event.metaKey) return;
  event.preventDefault();
  const share = event.shiftKey ? 0.005 : 0.05;
  move(start, [share * direction[0], share * direction[1]]);
}
</script>

<template>
  <div class="map">
    <PlotFigure :options="below" aria-hidden="true" />
    <PlotFigure :options="above" aria-hidden="true" />
    <div
      tabindex="0"
      class="target"
      role="application"
      aria-label="Contour plot. The arrow keys move the start; with Shift, in small steps."
      :style="{ inset }"
      @click="click"
      @keydown="press"
    />
  </div>
</template>

<style scoped>
.map {
  position: relative;
  aspect-ratio: 1;
}

.map > .figure {
  position: absolute;
  inset: 0;
}

.target {
  position: absolute;
  cursor: crosshair;
  touch-action: manipulation;
}
</style>
