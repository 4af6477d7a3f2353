// Promises that are already settled never let a timer fire, and so would keep `AbortSignal.timeout` from aborting.

/** The longest time, in milliseconds, for which runs keep the event loop from its timers. */
const LONGEST_TURN = 10;

/** Runs that share a signal also share their turn, so that a long series of short runs can be aborted too. */
const turns = /* @__PURE__ */ new WeakMap<AbortSignal, { began: number; timer: Promise<void> }>();

/** Waits for the event loop if the signal has had no chance to fire for a while. */
export async function giveWay(signal: AbortSignal): Promise<void> {
  const turn = turns.get(signal);
  if (turn && performance.now() - turn.began < LONGEST_TURN) return;
  // The timer was set when the turn began. If the callbacks really wait, it has fired by now and costs no time.
  await turn?.timer;
  turns.set(signal, { began: performance.now(), timer: new Promise((resume) => setTimeout(resume)) });
}
