/** Explains a statement that starts with no instruction, directive or macro, and offers what it may stand for. */

import { likelyNames } from '../support/nearest';
import type { Context } from './context';
import { DIRECTIVES } from './directives';
import { whyAbsent } from './instructions/foreign';
import { matchForm } from './instructions/match';
import { FatalFault, Fault, offer, quoted, respelt } from './problems';
import { Cursor } from './source/cursor';
import { type Line, spanOf } from './source/tokens';

/**
 * Mnemonics of ARM, MIPS and x86 that are spelt much like an instruction which does something else, as `eor` is like
 * `or`. Each has the instruction that does the same, if there is one.
 */
const FALSE_FRIENDS = new Map(
  `eor=xor mvn=not lsl=sll lsr=srl asr=sra shl=sll shr=srl sal=sll sar=sra jmp=j blo=bltu bls=bleu bhi=bgtu bhs=bgeu
   nor nand adc sbc sbb rsb bic cmp pop push inc dec mod ldr str ldm stm ldp stp lea lwl lwr swl swr movz movn movk
   movw movt bcc bcs bmi bpl bvs bvc bal blx blr cbz cbnz adds subs ands muls movs mult multu mla mls rcr rcl
   madd msub bgezal bltzal beql bnel jle jge jne jnz jae jbe subi muli divi remi beqi bnei blti bgei bgti blei sgti seqi`
    .split(/\s+/)
    .map((entry) => entry.split('='))
    .map(([name, ...same]) => [name, same]),
);

export function explainUnknown(context: Context, statement: Line): Fault {
  const { setting, symbols } = context;
  const [first, next] = statement;
  const span = spanOf(first);
  const name = first.text.toLowerCase();
  if (first.kind !== 'word') return new Cursor(statement).expected('an instruction, a directive or a label');
  const foreign = whyAbsent(name, setting.vocabulary.isa.xlen);
  if (foreign) return new Fault(`${first.text} ${foreign}`, span, { code: 'extension' });

  const following = next?.text.toLowerCase();
  const mayBeLabel = !next || DIRECTIVES.has(following) || setting.vocabulary.formsOf(following) !== undefined;
  // `end` is a common label, and `.end` would drop the rest of the file.
  const isLabel = mayBeLabel && (symbols.byName.has(first.text) || name === 'end');
  const { hint, fixes } = offer(isLabel || setting.problems.isFull ? [] : spellingsOf(context, name, statement), first);
  const labels = (mayBeLabel ? respelt(first, `${first.text}:`) : []).map((fix) => ({
    ...fix,
    title: 'Add a colon to make it a label',
    isGuess: !isLabel && !next,
  }));
  const advice =
    hint || (mayBeLabel ? '; a label needs a colon after it' : name === 'subi' ? '; use addi with the negative' : '');
  const kind = name.startsWith('.') ? 'a directive' : 'an instruction or a macro';
  return new Fault(`${quoted(first.text)} is not ${kind}${advice}`, span, {
    fixes: [...fixes, ...labels],
    code: 'unknown-name',
  });
}

/** An instruction is offered only if the operands fit it. */
function spellingsOf(context: Context, name: string, statement: Line): string[] {
  const { macros, setting } = context;
  if (name.startsWith('.')) return likelyNames(name, DIRECTIVES.keys());
  if (DIRECTIVES.has(`.${name}`)) return [`.${name}`];
  const alike = FALSE_FRIENDS.get(name) ?? likelyNames(name, [...setting.vocabulary.mnemonics, ...macros.keys()]);
  return alike.filter((other) => {
    const forms = setting.vocabulary.formsOf(other);
    try {
      return macros.has(other) || (forms && matchForm(context, forms, new Cursor(statement, 1)));
    } catch (error) {
      if (error instanceof Fault && !(error instanceof FatalFault)) return false;
      throw error;
    }
  });
}
