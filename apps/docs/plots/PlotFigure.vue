<!-- Draws a plot at the width that it is given, and again when that or its data changes. -->
<script setup lang="ts">
import { type PlotOptions, plot } from "@observablehq/plot";
import { onBeforeUnmount, onMounted, ref, watchEffect } from "vue";

const { options } = defineProps<{ options: (width: number) => PlotOptions }>();
const holder = ref<HTMLElement>();
const width = ref(0);
let observer: ResizeObserver | undefined;

onMounted(() => {
  observer = new ResizeObserver(([{ contentRect }]) => {
    width.value = Math.floor(contentRect.width);
  });
  if (holder.value) observer.observe(holder.value);
});
onBeforeUnmount(() => observer?.disconnect());

watchEffect(() => {
  if (width.value === 0) return;
  const style = { font: "11px var(--vp-font-family-base)", display: "block" };
  holder.value?.replaceChildren(plot({ width: width.value, style, ...options(width.value) }));
});
</script>

<template>
  <div ref="holder" class="figure" />
</template>

<style scoped>
.figure {
  min-width: 0;
  color: var(--vp-c-text-2);
}

.figure :deep(svg) {
  --plot-background: var(--vp-c-bg);
}
</style>
