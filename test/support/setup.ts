import { setImmediate } from 'node:timers/promises';
import { afterEach } from 'vitest';

// Simulation is synchronous. Without a turn of the event loop between tests, Vitest's calls to its parent time out.
afterEach(() => setImmediate());
