/** Runs the seeds of one target in a process of its own, and tells its parent what becomes of each. */

import { mkdirSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../simulator';
import { seeded, seeds } from '../support/random';
import { TARGETS } from './targets';

const [name, first, count, scratch] = process.argv.slice(2);
const { name: fileName, make, use } = TARGETS[name];
const tell = (message) => writeSync(1, `${JSON.stringify(message)}\n`);

async function main() {
  for (const seed of seeds(Number(count), Number(first))) {
    const folder = join(scratch, `${name}-${seed}`);
    const file = join(folder, fileName);
    mkdirSync(folder);
    writeFileSync(file, make(seeded(seed)));
    tell({ seed, file, outcome: 'started' });
    try {
      use(file, seeded(seed));
      tell({ seed, outcome: 'used' });
    } catch (error) {
      if (!(error instanceof InputError)) {
        tell({ seed, file, outcome: 'fault', reason: String(error.stack).slice(0, 600) });
        continue;
      }
      tell({ seed, outcome: 'refused' });
    }
    tell({ seed, file, megabytes: process.resourceUsage().maxRSS / 1024 });
    rmSync(folder, { recursive: true });
    // Machines give their memory back only between turns of the event loop.
    await new Promise(setImmediate);
  }
  process.exit(0);
}

void main();
