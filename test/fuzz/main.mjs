/** `npm run fuzz -- [COUNT [FIRST-SEED [TARGET...]]]`: a longer run than the one among the tests. */

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createFuzzer, TARGET_NAMES } from './fuzz.mjs';

const SECONDS = 5;

const [count = 1000, first = 1, ...chosen] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'hartbeat-fuzz-'));
const fuzz = await createFuzzer(scratch, SECONDS);
for (const name of chosen.length > 0 ? chosen : TARGET_NAMES) {
  const { used, refused, faults } = await fuzz(name, Number(count), Number(first));
  console.log(`${name}: ${used} used, ${refused} refused, ${faults.length} faults`);
  const kinds = new Map(faults.map((fault) => [fault.reason.split('\n')[1] ?? fault.seed, fault]));
  for (const { file, reason } of kinds.values()) console.log(`  ${file}: ${reason}`);
  if (faults.length > 0) process.exitCode = 1;
}
if (!process.exitCode) rmSync(scratch, { recursive: true });
