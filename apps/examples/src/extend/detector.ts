import { type Detector, trustRegionControl } from "@arcopt/core";

/** Goes on with a trust region once `limit` steps have been rejected. */
export function manyRejections(limit: number): Detector {
  return {
    name: "many-rejections",
    // State lives in `start`, so that one detector can serve many runs.
    start(run) {
      let rejections = 0;
      return {
        observe({ iteration, accepted }) {
          if (iteration === 0 || accepted || ++rejections !== limit) return;
          return { reason: `${limit} rejected steps`, strategy: run.strategy.withControl?.(trustRegionControl()) };
        },
      };
    },
  };
}
