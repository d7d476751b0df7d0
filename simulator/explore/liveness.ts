/**
 * Whether anything may still read a register. It follows all ways on, also those that the run did not take. Where it cannot see the
 * code, it goes by the calling convention, and where that does not tell, the register is live.
 */

import type { Predecoded } from '../engine/predecoded';
import { bit, setOf } from '../flow/effects';
import { isConstant } from '../ir/simplify';
import { registerNumber, T0 } from '../isa/register-names';
import type { Machine } from '../machine/machine';
import { CodeGraph } from '../profile/regions/graph';
import { type Block, instructionAt } from './blocks';

const named = (names: string): number => setOf(names.split(' ').map((name) => registerNumber(name) as number));
const ARGUMENTS = named('a0 a1 a2 a3 a4 a5 a6 a7');
const DEAD_AFTER_RETURN = named('ra a2 a3 a4 a5 a6 a7 t0 t1 t2 t3 t4 t5 t6');
const MOST_VISITED = 4096;

/** A place in the function that the search started in or in one of its callers, or else in a callee. */
interface Place {
  readonly address: number;
  readonly isInCallee: boolean;
}

export class Liveness {
  private readonly graphs: CodeGraph[];
  /** By the address of a function: where the calls of it that have run return to. */
  private readonly returnSites = new Map<number, number[]>();
  private readonly decoded = new Map<number, Predecoded>();

  constructor(
    private readonly machine: Machine,
    blocks: readonly Block[],
  ) {
    const { code } = machine.system.engine.interpreter;
    this.graphs = machine.programs.map((program) => new CodeGraph(program, code));
    for (const { instructions } of blocks) {
      const call = instructions.at(-1) as Predecoded;
      if (call.flow.linksIn === undefined) continue;
      for (const callee of targetsOf(call)) {
        const sites = this.returnSites.get(callee) ?? [];
        this.returnSites.set(callee, sites);
        sites.push(call.nextAddress);
      }
    }
  }

  /** What `last` reads and writes itself is the caller's concern. */
  isLiveAfter(last: Predecoded, register: number): boolean {
    const pending = this.placesAfter(last, false, register);
    const seen = new Set<number>();
    for (let place = pending?.pop(); place; place = pending?.pop()) {
      const key = place.address + Number(place.isInCallee);
      if (seen.has(key)) continue;
      seen.add(key);
      const instruction = this.at(place.address);
      if (instruction.reads & bit(register) || seen.size > MOST_VISITED) return true;
      if (surelyWrites(instruction, register)) continue;
      const next = this.placesAfter(instruction, place.isInCallee, register);
      if (!next) return true;
      pending?.push(...next);
    }
    return pending === undefined;
  }

  /** Nothing if the register has to be taken for live. */
  private placesAfter(instruction: Predecoded, isInCallee: boolean, register: number): Place[] | undefined {
    const { behaviour, nextAddress, directTarget, flow, class: kind, name } = instruction;
    const here = (addresses: readonly number[]): Place[] => addresses.map((address) => ({ address, isInCallee }));
    const isArgument = (ARGUMENTS & bit(register)) !== 0;
    // What is no instruction is reached only after a call or a store that never returns.
    if (!behaviour) return [];
    if (/^(c\.)?e(call|break)$/.test(name)) return isArgument ? undefined : here([nextAddress]);
    if (!behaviour.jump) return here([nextAddress]);
    if (kind === 'system') return undefined;
    if (flow.linksIn !== undefined) {
      if (directTarget === undefined && isArgument) return undefined;
      const callees = targetsOf(instruction).map((address) => ({ address, isInCallee: true }));
      return [...callees, ...here([nextAddress])];
    }
    if (directTarget !== undefined) return here(kind === 'branch' ? [nextAddress, directTarget] : [directTarget]);
    if (flow.isReturn || flow.through === T0) {
      if (isInCallee) return [];
      return DEAD_AFTER_RETURN & bit(register) ? here(this.returnSitesOf(instruction.address)) : undefined;
    }
    const cases = this.graphOf(instruction.address)?.at(instruction.address)?.next ?? [];
    const targets = [...cases, ...targetsOf(instruction)];
    return targets.length > 0 ? here(targets) : undefined;
  }

  private returnSitesOf(address: number): number[] {
    const starts = this.graphOf(address)?.hostAt(address)?.starts ?? [];
    return starts.flatMap((start) => this.returnSites.get(start) ?? []);
  }

  private graphOf(address: number): CodeGraph | undefined {
    return this.graphs[this.machine.programs.findIndex(({ symbols }) => symbols.functionAt(address))];
  }

  private at(address: number): Predecoded {
    const instruction = this.decoded.get(address) ?? instructionAt(this.machine, address);
    this.decoded.set(address, instruction);
    return instruction;
  }
}

function targetsOf({ directTarget, targets }: Predecoded): number[] {
  return directTarget === undefined ? [...(targets?.keys() ?? [])] : [directTarget];
}

/** A custom instruction may write a register only now and then. */
export function surelyWrites({ behaviour }: Predecoded, register: number): boolean {
  return (behaviour?.writes ?? []).some(
    ({ file, guard, index }) => file.isMain && guard.kind === 'constant' && isConstant(index, BigInt(register)),
  );
}
