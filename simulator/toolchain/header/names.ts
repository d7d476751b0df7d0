/** The names by which C calls custom instructions and reaches custom CSRs. */

import { CustomInstruction } from '../../isa/custom/instruction';
import type { InstructionSet } from '../../isa/instruction-set';
import { formatPlace } from '../../support/errors';
import { type Taker, takerOf } from './taken-names';

export interface CName {
  /** That of the intrinsic. It is `wanted`, with underscores after it if that is taken. */
  readonly name: string;
  readonly wanted: string;
  readonly taker: Taker | 'the name of another intrinsic' | undefined;
  readonly inAssembly: string;
}

/** By instruction, and by `read_NAME` and `write_NAME` for each CSR. */
export function namesIn({ instructions, customCsrs }: InstructionSet): Map<CustomInstruction | string, CName> {
  const custom = instructions.filter((each) => each instanceof CustomInstruction);
  const counts = new Map<string, number>();
  for (const { mnemonic } of custom) counts.set(mnemonic, (counts.get(mnemonic) ?? 0) + 1);
  // Instructions that share a mnemonic go by their own names.
  const spell = (each: CustomInstruction | string): string =>
    typeof each === 'string' ? each : counts.get(each.mnemonic) === 1 ? each.mnemonic : each.name.toLowerCase();
  const all = [...custom, ...customCsrs.flatMap(({ name }) => [`read_${name}`, `write_${name}`])];
  const spelt = new Set(all.map((each) => spell(each).replaceAll('.', '_')));
  const given = new Set<string>();
  return new Map(
    all.map((each) => {
      const wanted = spell(each).replaceAll('.', '_');
      const taker = given.has(wanted) ? 'the name of another intrinsic' : takerOf(wanted);
      let name = wanted;
      while (taker && (spelt.has(name) || given.has(name))) name += '_';
      given.add(wanted).add(name);
      return [each, { name, wanted, taker, inAssembly: spell(each) }];
    }),
  );
}

/** A warning for each instruction whose own name would call something else. */
export function renamingsIn(set: InstructionSet): string[] {
  return [...namesIn(set)].flatMap(([each, { name, wanted, taker }]) => {
    if (typeof each === 'string' || !taker || taker === 'a keyword' || taker === 'a name of the C++ library') return [];
    return `${formatPlace(each.place)}: ${wanted} is ${taker}, so the intrinsic is ${name}()`;
  });
}
