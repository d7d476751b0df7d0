/** The descriptions of the standard extensions, and the ISA strings that choose among them. */

import type { Source } from '../coredsl/imports';
import { InputError } from '../support/errors';
import base from './RISCVBase.core_desc';
import a from './RVA.core_desc';
import c from './RVC.core_desc';
import i from './RVI.core_desc';
import m from './RVM.core_desc';
import privileged from './RVPrivileged.core_desc';
import picorv32 from './XPicoRV32.core_desc';
import zba from './Zba.core_desc';
import zbb from './Zbb.core_desc';
import bitsInCommon from './ZbCommon.core_desc';
import zbkb from './Zbkb.core_desc';
import zbs from './Zbs.core_desc';
import zcb from './Zcb.core_desc';
import zcmp from './Zcmp.core_desc';
import zicsr from './Zicsr.core_desc';
import zifencei from './Zifencei.core_desc';

const EXTENSIONS = new Map<string, Source>([
  ['i', i],
  ['m', m],
  ['a', a],
  ['c', c],
  ['zicsr', zicsr],
  ['zifencei', zifencei],
  ['zba', zba],
  ['zbb', zbb],
  ['zbs', zbs],
  ['zbkb', zbkb],
  ['zcb', zcb],
  ['zcmp', zcmp],
  // Sm is the specification's name for machine mode.
  ['sm', privileged],
  ['xpico', picorv32],
]);

export function standardSource(extension: string): Source {
  // RV32E has the instructions of RV32I, on half of the registers.
  const source = EXTENSIONS.get(extension === 'e' ? 'i' : extension);
  if (!source)
    throw new InputError(`there is no extension "${extension}"; there are ${[...EXTENSIONS.keys()].join(', ')}`);
  return source;
}

/** The extension that a standard description file defines, as the specification writes it: `M`, `Zicsr`. */
export function extensionDefinedIn(file: string): string | undefined {
  const [name] = [...EXTENSIONS, ['zbb', bitsInCommon] as const].find(([, source]) => source.file === file) ?? [];
  return name && name[0].toUpperCase() + name.slice(1);
}

/** Whether extensions, in lower case, bring the instructions of a standard description file. */
export function providesFile(extensions: ReadonlySet<string>, file: string): boolean {
  const name = extensionDefinedIn(file)?.toLowerCase();
  return name === undefined || extensions.has(name) || (file === bitsInCommon.file && extensions.has('zbkb'));
}

/** Standard descriptions are found by file name, whatever folder an import gives. */
export function resolveStandardImport(path: string): Source | undefined {
  const name = path.split(/[\\/]/).at(-1);
  return [base, bitsInCommon, ...EXTENSIONS.values()].find((source) => source.file === name);
}

/** Every standard extension at once. */
export const FULL_ISA = `rv32i_${[...EXTENSIONS.keys()].filter((name) => !/^[ix]/.test(name)).join('_')}`;

/** What every core has. It is enough for reading a description by itself. */
export const BARE_ISA = 'rv32i_zicsr_zifencei_sm';

const GENERAL = ['i', 'm', 'a', 'f', 'd', 'zicsr', 'zifencei'];

/** With those that follow from them. As in version 2.2 of the specification, CSRs and `fence.i` need no mention. */
export function impliedExtensions(extensions: readonly string[]): Set<string> {
  const implied = extensions.flatMap((name) =>
    name === 'b' ? ['zba', 'zbb', 'zbs'] : /^zc(a|b|mp)$/.test(name) ? 'c' : [],
  );
  return new Set([...extensions, ...implied, 'i', 'zicsr', 'zifencei', 'sm']);
}

/** It takes versions and extensions of any name, as in `rv32i2p1_m2p0_zicsr2p0`. */
export function parseIsaString(isa: string): { xlen: number; extensions: string[] } {
  const match = /^rv(32|64)([ieg][a-z\d_]*)$/.exec(isa.toLowerCase());
  if (!match) throw new InputError(`"${isa}" is not an ISA string such as rv32imac_zicsr`);
  if (match[1] !== '32') throw new InputError(`${isa} is a 64-bit ISA, and Hartbeat has RV32 only`);
  const names = match[2].replace(/(\d+p\d+|\d+)(?=_|$)|\d+p\d+/g, '').match(/[sxz][a-z\d]*|[a-z]/g) ?? [];
  return { xlen: Number(match[1]), extensions: [...new Set(names.flatMap((name) => (name === 'g' ? GENERAL : name)))] };
}

/** An ISA string with all that it implies. Each extension has to exist. */
export function completeIsa(isa: string): string {
  const { extensions } = parseIsaString(isa);
  const all = impliedExtensions(extensions);
  if (all.has('xpico')) throw new InputError('these instructions come with "picorv32Interrupts" in a board file');
  for (const name of all) if (name !== 'b' && name !== 'zca' && name !== 'u') standardSource(name);
  const names = [...EXTENSIONS.keys()].filter((name) => name !== 'i' && all.has(name));
  const [letters, words] = [names.filter(({ length }) => length === 1), names.filter(({ length }) => length > 1)];
  return [`rv32${all.has('e') ? 'e' : 'i'}${letters.join('')}`, ...words].join('_');
}
