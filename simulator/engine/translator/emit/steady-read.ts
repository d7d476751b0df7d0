/** Emits the repetition of a read that `SteadyReads` has remembered. The registers have to be in memory. */

import type { Hart } from '../../../hart/hart';
import type { PlainAccess } from '../analysis/plain-access';
import { cyclesLeft, FUEL_SHIFT } from '../runtime/fuel';
import { keyOfCsr, kindOfRead, SLOT_SHIFT, STEADY_SLOTS, SteadyField } from '../runtime/steady-reads';
import type { Code, Label, Local } from '../wasm/code';

export interface SteadyReadSite {
  readonly hart: Hart;
  readonly fuel: Local;
  /** The fuel that has been used but not subtracted. */
  readonly owed: number;
  readonly waitStates: number;
  readonly slotsOffset: number;
  /** Present if the read is that of an idle loop. */
  readonly idle: IdleRead | undefined;
}

export interface IdleRead {
  /** Holds `name` while nothing has happened since this read but the loop's usual round. */
  readonly mark: Local;
  readonly name: number;
  /** The fuel of a round. */
  readonly cost: number;
  /** The cycles that have to be left, to reach the next check of the fuel. */
  readonly reserve: number;
  /** Emits what counts the rounds in a local for the profile. */
  count(rounds: Local): void;
}

/** Branches to `done` if a slot has served. */
export function emitSteadyRead(code: Code, access: PlainAccess, site: SteadyReadSite, done: Label): void {
  const { hart, fuel, owed, waitStates, slotsOffset, idle } = site;
  const { kind, base, offset, data } = access;
  const [address, slot, value] = [code.local('i32'), code.local('i32'), code.local('i32')];
  const push = (field: number): Code => code.get(slot).load(4, slotsOffset + field);
  const pushCyclesLeft = (): Code =>
    code.get(fuel).i64(owed).op('i64', 'sub').i64(FUEL_SHIFT).op('i64', 'shr_s').convert('i64', 'i32');
  const fails = {};
  code.block(fails).i32(kind === 'csr' ? keyOfCsr(offset) : offset);
  if (base !== 0) code.i32(0).load(4, hart.registerOffset(base)).op('i32', 'add');
  code.tee(address).i32(SLOT_SHIFT - 2);
  code.op('i32', 'shl').i32((STEADY_SLOTS - 1) << SLOT_SHIFT);
  code.op('i32', 'and').set(slot);
  push(SteadyField.kind).i32(kindOfRead(access, waitStates)).op('i32', 'ne').brIf(fails);
  push(SteadyField.address).get(address).op('i32', 'ne').brIf(fails);
  push(SteadyField.least);
  pushCyclesLeft().op('i32', 'ge_s').brIf(fails);
  if (data !== 0) {
    push(SteadyField.value).set(value);
    push(SteadyField.period).if();
    push(SteadyField.origin);
    pushCyclesLeft().op('i32', 'sub');
    push(SteadyField.period).op('i32', 'div_u').get(value).op('i32', 'add').set(value).end();
    code.i32(0).get(value).store(4, hart.registerOffset(data));
  }
  if (idle) {
    code.get(idle.mark).i32(idle.name).op('i32', 'eq');
    push(SteadyField.period).op('i32', 'eqz').op('i32', 'and').if();
    pushCyclesLeft();
    push(SteadyField.least);
    emitSkip(code, idle, fuel);
    code.end().i32(idle.name).set(idle.mark);
  }
  code.br(done).end();
  if (idle) code.i32(0).set(idle.mark);
}

/** Pops the cycles that are left and the fewest at which the read holds, and skips the whole rounds between them. */
function emitSkip(code: Code, { cost, reserve, count }: IdleRead, fuel: Local): void {
  const [least, spare, rounds] = [code.local('i32'), code.local('i32'), code.local('i64')];
  code.tee(least).i32(reserve).get(least).i32(reserve).op('i32', 'ge_s').select();
  code.op('i32', 'sub').i32(1).op('i32', 'sub').tee(spare).i32(cyclesLeft(cost)).op('i32', 'ge_s').if();
  code.get(spare).i32(cyclesLeft(cost)).op('i32', 'div_u').convert('i32', 'i64').set(rounds);
  code.get(fuel).get(rounds).i64(cost).op('i64', 'mul').op('i64', 'sub').set(fuel);
  count(rounds);
  code.end();
}
