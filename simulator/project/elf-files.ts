/** Finds RISC-V programs by their content, whatever their names. */

import { closeSync, type Dirent, openSync, readdirSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { isFile } from '../support/folders';

/** The last three are where Cargo keeps second copies. */
const SKIPPED_FOLDER = /^(\.git|node_modules|CMakeFiles|deps|incremental|\.fingerprint)$/;
const NO_PROGRAM =
  /\.([chsdoa]|cc|[ch]pp|cxx|rs|obj|rlib|rmeta|so|ld|txt|md|json|ya?ml|toml|cmake|make?|mk|py|js|map|lst|su|hex|png|svg|html|pdf)$/i;
const MOST_FOLDERS = 5000;
const MOST_OPENED = 10_000;
const [ET_EXEC, ET_DYN, EM_RISCV] = [2, 3, 243];

/** A linked ELF file for RISC-V. */
export function isRiscvProgram(path: string): boolean {
  const header = Buffer.alloc(20);
  try {
    if (!isFile(path)) return false;
    const file = openSync(path, 'r');
    readSync(file, header, 0, header.length, 0);
    closeSync(file);
  } catch {
    return false;
  }
  const [type, machine] = [header.readUInt16LE(16), header.readUInt16LE(18)];
  return header.toString('latin1', 0, 4) === '\x7fELF' && (type === ET_EXEC || type === ET_DYN) && machine === EM_RISCV;
}

/** In a folder and below it, the nearest first. */
export function programsUnder(root: string): string[] {
  const folders = [root];
  const files: string[] = [];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) files.push(...(NO_PROGRAM.test(entry.name) ? [] : [path]));
      else if (!SKIPPED_FOLDER.test(entry.name) && folders.length < MOST_FOLDERS) folders.push(path);
    }
  }
  return files.filter((file, index) => (index < MOST_OPENED || /\.(elf|axf)$/i.test(file)) && isRiscvProgram(file));
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
