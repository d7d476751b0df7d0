/**
 * Stops V8's young generation from growing. What a run allocates nearly all survives, as decoded instructions do, so a larger
 * one saves no time, and on Node 24 it takes another 100 MB.
 */

/** A short run is over before then, and does not pay for loading `node:v8`. */
const DELAY_MS = 50;

export function keepYoungGenerationSmall(): void {
  // V8 takes a code cache only under the flags that it was made with.
  if (process.env.HARTBEAT_MAKE_CACHE) return;
  setTimeout(() => {
    const v8: typeof import('node:v8') = require('node:v8');
    v8.setFlagsFromString('--semi-space-growth-factor=1');
  }, DELAY_MS).unref();
}
