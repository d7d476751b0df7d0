/** The descriptions of the standard extensions, and the ISA strings that choose among them. */

import type { Source } from '../coredsl/imports';
import { InputError } from '../support/errors';
import base from './RISCVBase.core_desc';
import a from './RVA.core_desc';
import c from './RVC.core_desc';
import d from './RVD.core_desc';
import f from './RVF.core_desc';
import i from './RVI.core_desc';
import m from './RVM.core_desc';
import privileged from './RVPrivileged.core_desc';
import supervisor from './RVSupervisor.core_desc';
import zba from './Zba.core_desc';
import zbb from './Zbb.core_desc';
import bitsInCommon from './ZbCommon.core_desc';
import zbkb from './Zbkb.core_desc';
import zbs from './Zbs.core_desc';
import zcb from './Zcb.core_desc';
import zcd from './Zcd.core_desc';
import zcf from './Zcf.core_desc';
import zcmp from './Zcmp.core_desc';
import zicond from './Zicond.core_desc';
import zicsr from './Zicsr.core_desc';
import zifencei from './Zifencei.core_desc';

const EXTENSIONS = new Map<string, Source>([
  ['i', i],
  ['m', m],
  ['a', a],
  ['f', f],
  ['d', d],
  ['c', c],
  ['zicond', zicond],
  ['zicsr', zicsr],
  ['zifencei', zifencei],
  ['zba', zba],
  ['zbb', zbb],
  ['zbs', zbs],
  ['zbkb', zbkb],
  ['zcb', zcb],
  ['zcf', zcf],
  ['zcd', zcd],
  ['zcmp', zcmp],
  // The specification's names for machine and supervisor mode. The second brings Sv32 or Sv39.
  ['sm', privileged],
  ['ss', supervisor],
]);

/** The instructions that only some cores have, by their name in an ISA string. No core file may list them: `advice` says what brings them. */
const VENDOR_ADVICE = new Map<string, string>();

/** `cores/index.ts` calls this for each core that has instructions of its own. */
export function addVendorExtension(name: string, source: Source, advice: string): void {
  EXTENSIONS.set(name, source);
  VENDOR_ADVICE.set(name, advice);
}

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

/** Every standard extension at once. Zcd and Zcmp share their encodings, so it has one of them. */
export function fullIsa(xlen: number, compressesDoubles: boolean): string {
  const leftOut = ['i', ...VENDOR_ADVICE.keys(), compressesDoubles ? 'zcmp' : 'zcd'];
  return [`rv${xlen}i`, ...[...EXTENSIONS.keys()].filter((name) => !leftOut.includes(name))].join('_');
}

export const FULL_ISA = fullIsa(32, false);

/** What every core has. It is enough for reading a description by itself. */
export const BARE_ISA = 'rv32i_zicsr_zifencei_sm';

const GENERAL = ['i', 'm', 'a', 'f', 'd', 'zicsr', 'zifencei'];

const IMPLIED = new Map<string, readonly string[]>([
  ['b', ['zba', 'zbb', 'zbs']],
  ['d', ['f']],
  ['zcf', ['c', 'f']],
  ['zcd', ['c', 'd']],
  ...['zca', 'zcb', 'zcmp'].map((name) => [name, ['c']] as const),
  ...['s', 'su'].map((name) => [name, ['ss']] as const),
]);

/** With those that follow from them. As in version 2.2 of the specification, CSRs and `fence.i` need no mention. */
export function impliedExtensions(extensions: readonly string[]): Set<string> {
  const all = new Set([...extensions, 'i', 'zicsr', 'zifencei', 'sm']);
  for (const name of all) for (const implied of IMPLIED.get(name) ?? []) all.add(implied);
  if (all.has('c') && all.has('f')) all.add('zcf');
  if (all.has('c') && all.has('d') && !all.has('zcmp')) all.add('zcd');
  return all;
}

/** It takes versions and extensions of any name, as in `rv32i2p1_m2p0_zicsr2p0`. */
export function parseIsaString(isa: string): { xlen: number; extensions: string[] } {
  const match = /^rv(32|64)([ieg][a-z\d_]*)$/.exec(isa.toLowerCase());
  if (!match) throw new InputError(`"${isa}" is not an ISA string such as rv32imac_zicsr`);
  const names =
    match[2]
      .replace(/sv3[29]/g, 'ss')
      .replace(/(\d+p\d+|\d+)(?=_|$)|\d+p\d+/g, '')
      .match(/[sxz][a-z\d]*|[a-z]/g) ?? [];
  return { xlen: Number(match[1]), extensions: [...new Set(names.flatMap((name) => (name === 'g' ? GENERAL : name)))] };
}

/** An ISA string with all that it implies. Each extension has to exist. */
export function completeIsa(isa: string): string {
  const { xlen, extensions } = parseIsaString(isa);
  const all = impliedExtensions(extensions);
  for (const [name, advice] of VENDOR_ADVICE) if (all.has(name)) throw new InputError(advice);
  for (const name of all) if (name !== 'u' && !IMPLIED.has(name)) standardSource(name);
  if (all.has('zcd') && all.has('zcmp')) throw new InputError('Zcd and Zcmp share their encodings; leave out one');
  const names = [...EXTENSIONS.keys()].filter((name) => name !== 'i' && all.has(name));
  const [letters, words] = [names.filter(({ length }) => length === 1), names.filter(({ length }) => length > 1)];
  return [`rv${xlen}${all.has('e') ? 'e' : 'i'}${letters.join('')}`, ...words].join('_');
}
