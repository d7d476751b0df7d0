/** The directives of GNU as that do nothing here: those that change no program, and those that are not supported. */

import { Fault } from '../problems';
import { spanOf } from '../source/tokens';
import { type Directive, directive, ignore } from './directive';

/** The program is right without it, so it is a warning. */
function skipped(names: string, reason: string): Directive {
  return directive(names, '...', `Not supported: ${reason}.`, ({ setting }, cursor, name) => {
    setting.problems.warn(`${name.text} is not supported, and is left out: ${reason}`, spanOf(name), {
      code: 'extension',
    });
    cursor.rest();
  });
}

function refused(names: string, reason: string): Directive {
  return directive(names, '...', `Not supported: ${reason}.`, (_context, _cursor, name) => {
    throw new Fault(`${name.text} is not supported: ${reason}`, spanOf(name), { code: 'extension' });
  });
}

export const IDLE_DIRECTIVES: readonly Directive[] = [
  directive(
    '.list .nolist .title .ttl .sbttl .psize .plen .llen .eject .page .nopage .spc .format .noformat .lflags .name',
    '...',
    'For a listing. It has no effect on the program.',
    ignore,
  ),
  directive(
    '.addrsig .addrsig_sym .attach_to_group .vtable_entry .vtable_inherit',
    '...',
    'For a linker that merges or drops sections. It has no effect here, where all are kept.',
    ignore,
  ),
  directive(
    '.gnu_attribute .version .func .endfunc .line .linefile .debug .loc_mark_labels .cfi_sections .cfi_signal_frame',
    '...',
    'A note for other tools. It has no effect on the program.',
    ignore,
  ),
  skipped('.stabs .stabn .stabd', 'debug information has to be DWARF'),
  skipped(
    '.cfi_personality .cfi_personality_id .cfi_lsda .cfi_inline_lsda .cfi_fde_data .cfi_label .cfi_val_encoded_addr',
    'there are no tables for unwinding at run time, so no exception can be caught',
  ),
  skipped('.symver', 'symbols have no versions'),
  skipped('.linkonce', 'make the symbols .weak, so that several files can define them'),
  refused('.cfi_window_save .cfi_negate_ra_state .rva .nops .mri', 'it is for other processors or file formats'),
  refused('.dc.x .dcb.x', 'RISC-V has no 80-bit floating point'),
];
