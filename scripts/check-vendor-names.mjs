/** Fails if the engine or the hart names a vendor's core or chip. What is particular to one belongs in its own folder. */

import { readdirSync, readFileSync } from 'node:fs';

const NEUTRAL_FOLDERS = ['simulator/engine', 'simulator/hart'];
/** The folders of `cores/` and `chips/` that are no vendor's. */
const NO_VENDOR = ['generic', 'application', 'common', 'classroom'];
/** Vendors, and other names of their products than those of the folders. */
const MORE_NAMES = 'pico xpico sifive hifive1 rp2040 rp2350 wch qingke ch32 ch32v ibex cv32e40p vexriscv litex nuclei';

const folders = ['simulator/cores', 'simulator/chips'].flatMap((parent) =>
  readdirSync(parent, { withFileTypes: true }).flatMap((each) => (each.isDirectory() ? each.name : [])),
);
const names = [...folders.filter((name) => !NO_VENDOR.includes(name)), ...MORE_NAMES.split(' ')];
/** A name ends where no lower-case letter follows, so that "picojoules" and "virtual" pass, and `PicoInterrupts` does not. */
const pattern = new RegExp(`(?<![a-z])(${names.join('|')})(?![a-z])`);

const problems = NEUTRAL_FOLDERS.flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) =>
      [name, ...readFileSync(`${folder}/${name}`, 'utf8').split('\n')].flatMap((line, number) => {
        const spellings = [line, line.replace(/([a-z\d])([A-Z])/g, '$1 $2')];
        const [found] = spellings.flatMap((spelling) => pattern.exec(spelling.toLowerCase())?.[1] ?? []);
        return found
          ? `${folder}/${name}:${number} names "${found}". Move what is particular to it behind an interface.`
          : [];
      }),
    ),
);

for (const problem of problems) console.error(problem);
process.exitCode = Number(problems.length > 0);
