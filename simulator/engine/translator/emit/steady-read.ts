/** Emits the repetition of a read that `SteadyReads` has remembered. The registers have to be in memory. */

import type { Hart } from '../../../hart/hart';
import type { PlainAccess } from '../analysis/plain-access';
import { FUEL_SHIFT } from '../runtime/fuel';
import { keyOfCsr, kindOfRead, SLOT_SHIFT, STEADY_SLOTS, SteadyField } from '../runtime/steady-reads';
import type { Code, Label, Local } from '../wasm/code';

export interface SteadyReadSite {
  readonly hart: Hart;
  readonly fuel: Local;
  /** The fuel that has been used but not subtracted. */
  readonly owed: number;
  readonly waitStates: number;
  readonly slotsOffset: number;
}

/** Branches to `done` if a slot has served. */
export function emitSteadyRead(code: Code, access: PlainAccess, site: SteadyReadSite, done: Label): void {
  const { hart, fuel, owed, waitStates, slotsOffset } = site;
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
  code.br(done).end();
}
