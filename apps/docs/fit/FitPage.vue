<script setup lang="ts">
import { ref } from "vue";
import DataPanel from "./DataPanel.vue";
import EstimatesTable from "./EstimatesTable.vue";
import ExportPanel from "./ExportPanel.vue";
import FitPlots from "./FitPlots.vue";
import ModelForm from "./ModelForm.vue";
import { useSession } from "./session.js";

const session = useSession();
const { state } = session;
const dragging = ref(false);

function hover(event: DragEvent): void {
  dragging.value = event.dataTransfer?.types.includes("Files") ?? false;
  if (dragging.value) event.preventDefault();
}

function drop(event: DragEvent): void {
  dragging.value = false;
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  session.load(file);
}
</script>

<template>
  <main
    class="tool fit-page"
    :class="{ dragging }"
    :aria-busy="state.running"
    @dragover="hover"
    @dragleave="dragging = false"
    @drop="drop"
  >
    <header>
      <h1>Fit a curve</h1>
      <p>Drop or paste a table, and type a model. The fit runs in your browser, and your data are sent nowhere.</p>
    </header>
    <DataPanel :session="session" />
    <div class="stack">
      <ModelForm :session="session" />
      <div v-if="state.shown" class="stack outcome" :class="{ stale: state.stale }" :inert="state.stale">
        <FitPlots :outcome="state.shown.outcome" />
        <EstimatesTable :outcome="state.shown.outcome" />
        <ExportPanel v-bind="state.shown" />
      </div>
    </div>
  </main>
</template>

<style src="../plots/tool.css"></style>
<style src="./fit.css"></style>
