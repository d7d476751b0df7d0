/** Runs a custom instruction whose loops depend on its operands, and then commits its effects as any other does. */

import type { Constant, Expression } from '../../ir/expression';
import type { CustomInstruction } from '../../isa/custom/instruction';
import { addressOfBits } from '../../support/address';
import { FALLS_THROUGH, TRAPPED } from '../predecoded';
import { type Environment, NO_EXCEPTION } from './environment';

const bitsOf = (expression: Expression): bigint => (expression as Constant).value;

export function runOpenEnded(
  definition: CustomInstruction,
  word: number,
  pc: number,
  environment: Environment,
): number {
  const { hart, port, externs, outcome } = environment;
  const unlessTrapped = <Value>(value: Value): Value | undefined =>
    outcome.exception === NO_EXCEPTION ? value : undefined;
  const effects = definition.run(word, {
    pc,
    readRegister: (file, index) => hart.readFromFile(file, index),
    load: (address, size) => unlessTrapped(port.load(address, size, false)),
    call: (name, values) => unlessTrapped(externs.get(name)?.(...(values as never[]))),
    trap: (exception, trapValue) => void Object.assign(outcome, { exception, trapValue }),
  });
  if (!effects) return TRAPPED;
  const stores = effects.stores.map(
    ({ address, value }) => [addressOfBits(bitsOf(address)), value.width / 8, Number(bitsOf(value)) | 0] as const,
  );
  if (!stores.every((store) => port.checkStore(...store))) return TRAPPED;
  for (const store of stores) port.store(...store);
  for (const { file, index, value } of effects.writes) hart.writeToFile(file, Number(bitsOf(index)), bitsOf(value));
  if (effects.timedOperand) outcome.timedOperand = Number(bitsOf(effects.timedOperand));
  return effects.jump ? addressOfBits(bitsOf(effects.jump.target)) : FALLS_THROUGH;
}
