/** The descriptions of the standard extensions, and the ISA strings that choose among them. */

import type { Source } from '../coredsl/imports';
import { InputError } from '../support/errors';
import base from './RISCVBase.core_desc';
import a from './RVA.core_desc';
import c from './RVC.core_desc';
import i from './RVI.core_desc';
import m from './RVM.core_desc';
import privileged from './RVPrivileged.core_desc';
import zicsr from './Zicsr.core_desc';
import zifencei from './Zifencei.core_desc';

const EXTENSIONS = new Map<string, Source>([
  ['i', i],
  ['m', m],
  ['a', a],
  ['c', c],
  ['zicsr', zicsr],
  ['zifencei', zifencei],
  // Sm is the specification's name for machine mode.
  ['sm', privileged],
]);

export function standardSource(extension: string): Source {
  const source = EXTENSIONS.get(extension);
  if (!source)
    throw new InputError(`there is no extension "${extension}"; there are ${[...EXTENSIONS.keys()].join(', ')}`);
  return source;
}

/** The extension that a standard description file defines, as the specification writes it: `M`, `Zicsr`. */
export function extensionDefinedIn(file: string): string | undefined {
  const [name] = [...EXTENSIONS].find(([, source]) => source.file === file) ?? [];
  return name && name[0].toUpperCase() + name.slice(1);
}

/** Standard descriptions are found by file name, whatever folder an import gives. */
export function resolveStandardImport(path: string): Source | undefined {
  const name = path.split(/[\\/]/).at(-1);
  return [base, ...EXTENSIONS.values()].find((source) => source.file === name);
}

export function parseIsaString(isa: string): { xlen: number; extensions: string[] } {
  const match = /^rv(32)(i[a-y]*)((?:_[a-z]+)*)$/.exec(isa.toLowerCase());
  if (!match) throw new InputError(`"${isa}" is not an ISA string such as rv32imac_zicsr`);
  return { xlen: Number(match[1]), extensions: [...match[2], ...match[3].split('_').slice(1)] };
}
