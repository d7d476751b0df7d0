/** What a name means when no debug information defines it: a symbol, or the `errno` of a C library. */

import { At } from '../../firmware/dwarf/constants';
import type { Entry } from '../../firmware/dwarf/entry';
import type { Firmware } from '../../firmware/firmware';
import { addressOfBits, bitsOfAddress } from '../../support/address';
import { InputError } from '../../support/errors';
import { symbolOf } from '../stack/call-sites';
import type { Frame } from '../stack/call-stack';
import { typeOf } from '../values/dwarf-types';
import { threadLocalAddress } from '../values/thread-locals';
import { CODE, INT, untypedObject, wordType } from '../values/types';
import { knownBitsOf, temporary, type Value, valueAt } from '../values/value';

/** The frame's own comes first. */
export function imagesOf({ program, stack }: Frame): Firmware[] {
  return [...new Set([program, ...stack.session.machine.programs])];
}

/** `declaration` is the variable's `extern` declaration, if the debug information has one. */
export function symbolValue(frame: Frame, name: string, declaration: Entry | undefined): Value | undefined {
  const { session } = frame.stack;
  const { xlen } = session.machine;
  const linked = symbolOf(declaration) ?? name;
  for (const { symbols, problem } of imagesOf(frame)) {
    const symbol = symbols.named(linked) ?? symbols.threadLocalNamed(linked);
    if (!symbol) continue;
    const { kind, size, address } = symbol;
    if (kind === 'function' || kind === 'label') return valueAt(session, CODE, address);
    // C takes the address of such a symbol, and assembly its value.
    if (symbol.isAbsolute && !frame.outermost?.has(At.frame_base))
      return temporary(wordType(xlen, false), bitsOfAddress(address));
    const declared = declaration && typeOf(declaration);
    const isTyped = declared && declared.kind !== 'void' && declared.size > 0;
    const place = symbol.isThreadLocal ? threadLocalAddress(frame, symbol) : address;
    // Where the type is in debug information that cannot be read, the bits must not pass for the value.
    const prefersHex = !isTyped && problem !== undefined;
    return { ...valueAt(session, isTyped ? declared : untypedObject(size), place), prefersHex };
  }
  return undefined;
}

/** For a live frame. Only a thread-local symbol can be elsewhere at the next visit. */
export function bindSymbol(frame: Frame, name: string, declaration: Entry | undefined): () => Value | undefined {
  const find = (): Value | undefined => symbolValue(frame, name, declaration);
  if (imagesOf(frame).some(({ symbols }) => symbols.threadLocalNamed(symbolOf(declaration) ?? name))) return find;
  const value = find();
  return () => value;
}

/** In newlib, `errno` is a macro for the first member of the thread's `struct _reent`. Its variable `errno` is another. */
export function newlibErrno(frame: Frame): Value | undefined {
  const { session } = frame.stack;
  const { symbols } = frame.program;
  const state = symbols.named('_impure_ptr');
  if (!state || symbols.threadLocalNamed('errno')) return undefined;
  if (symbols.named('__getreent'))
    throw new InputError(
      'errno is a macro that calls __getreent() in this C library, and functions cannot be called. ' +
        'With a single thread, it is _impure_ptr->_errno',
    );
  const pointer = valueAt(session, wordType(session.machine.xlen, false), state.address);
  return valueAt(session, INT, addressOfBits(knownBitsOf(pointer)));
}
