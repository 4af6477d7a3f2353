<script setup lang="ts">
import { BACKENDS, METHODS } from "./catalog.js";
import { colorOf } from "./charts.js";
import type { Progress } from "./messages.js";

defineProps<{ runs: Progress[] }>();

const short = (value: number): string => {
  const size = Math.abs(value);
  return size > 0 && (size < 1e-4 || size >= 1e6) ? value.toExponential(2) : `${Number(value.toPrecision(6))}`;
};

const statusOf = ({ result, error }: Progress): string => result?.status ?? (error ? "error" : "running");

function figures({ result, iterations, rejected, milliseconds }: Progress): Record<string, string> {
  const last = iterations.at(-1);
  const point = result ?? last;
  const calls = result?.evaluations;
  return {
    Point: point ? `(${Array.from(point.x, short).join(", ")})` : "–",
    Value: point ? short(point.f) : "–",
    ...(point?.violation !== undefined && { Violation: short(point.violation) }),
    Iterations: `${result?.iterations ?? last?.iteration ?? 0} (${rejected} rejected)`,
    Calls: calls ? `${calls.f} f, ${calls.gradient} gradient, ${calls.hessian} Hessian` : "–",
    Time: `${milliseconds.toFixed(1)} ms`,
  };
}
</script>

<template>
  <div class="results">
    <article v-for="run in runs" :key="run.method + run.backend" :style="{ borderLeftColor: colorOf(run) }">
      <h3>
        {{ METHODS[run.method] }} <small>{{ BACKENDS[run.backend] }}</small>
        <span class="status" :class="statusOf(run)">{{ statusOf(run) }}</span>
      </h3>
      <dl>
        <template v-for="(value, name) in figures(run)" :key="name">
          <dt>{{ name }}</dt>
          <dd>{{ value }}</dd>
        </template>
      </dl>
      <ul>
        <li v-for="{ iteration, switched } in run.iterations.filter((step) => step.switched)" :key="iteration">
          ◇ Iteration {{ iteration }}, {{ switched?.reason }}: {{ switched?.from }} → {{ switched?.to }}
        </li>
      </ul>
      <p>{{ run.result?.message ?? run.error }}</p>
    </article>
  </div>
</template>

<style scoped>
.results {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(100%, 320px), 1fr));
  gap: 12px;
}

article {
  padding: 10px 14px;
  border: 1px solid var(--vp-c-divider);
  border-left-width: 4px;
  border-radius: 8px;
  overflow-wrap: anywhere;
}

h3 {
  display: flex;
  gap: 8px;
  align-items: baseline;
  font-size: 14px;
  font-weight: 600;
}

dl {
  display: grid;
  grid-template-columns: max-content 1fr;
  gap: 0 14px;
  margin: 6px 0;
  font-variant-numeric: tabular-nums;
}

dd {
  margin: 0;
}

dt,
small,
p {
  color: var(--vp-c-text-2);
}

p {
  font-size: 13px;
  line-height: 1.4;
}

.status {
  flex: none;
  margin-left: auto;
  padding: 0 8px;
  border-radius: 10px;
  color: var(--vp-c-warning-1);
  background: var(--vp-c-warning-soft);
  font-size: 12px;
}

.converged {
  color: var(--vp-c-green-1);
  background: var(--vp-c-green-soft);
}
</style>
