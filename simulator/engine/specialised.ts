/** The behaviours of instruction words. Equal words share one, unless it depends on where the word lies. */

import { type Behaviour, type RegisterPlace, registersOf, rootsOf } from '../ir/behaviour';
import { countUses, type Expression, type RegisterFile } from '../ir/expression';
import type { Instruction } from '../isa/instruction';

/** Beyond this many words the table starts afresh. */
const CAPACITY = 1 << 15;

/** A behaviour with its fields and address folded in, and what the engines ask about it again and again. */
export interface Specialised {
  readonly behaviour: Behaviour;
  /** Each node of the behaviour, with the number of references to it. */
  readonly uses: ReadonlyMap<Expression, number>;
  /** The integer registers read and written, as bit sets. */
  readonly reads: number;
  readonly writes: number;
  /** The floating-point registers read and written, as bit sets. */
  readonly floatReads: number;
  readonly floatWrites: number;
  readonly loads: number;
}

export class Specialisations {
  private readonly byWord = new Map<number, Specialised>();

  constructor(private readonly floats?: RegisterFile) {}

  of(definition: Instruction, word: number, address: number): Specialised {
    const known = this.byWord.get(word);
    if (known) return known;
    const behaviour = definition.specialise(definition.fieldsOf(word), address);
    const uses = countUses(rootsOf(behaviour));
    const { reads, writes } = registersOf(behaviour, uses);
    const loads = behaviour.actions.filter(({ kind }) => kind === 'load').length;
    let [floatReads, floatWrites] = [0, 0];
    for (const node of uses.keys()) if (node.kind === 'register') floatReads |= this.floatBit(node);
    for (const write of behaviour.writes) floatWrites |= this.floatBit(write);
    const specialised = { behaviour, uses, reads, writes, floatReads, floatWrites, loads };
    if (this.byWord.size === CAPACITY) this.byWord.clear();
    if (!definition.readsPc) this.byWord.set(word, specialised);
    return specialised;
  }

  private floatBit({ file, index }: RegisterPlace): number {
    return file === this.floats && index.kind === 'constant' ? 1 << Number(index.value) : 0;
  }
}
