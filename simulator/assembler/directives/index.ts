/** Every directive, by its lower-case name. */

import { ALIGNMENT_DIRECTIVES } from './alignment';
import { CALL_FRAME_DIRECTIVES } from './call-frames';
import { CONDITIONAL_DIRECTIVES } from './conditionals';
import { DATA_DIRECTIVES } from './data';
import { DEBUG_DIRECTIVES } from './debug';
import type { Directive } from './directive';
import { EXPANSION_DIRECTIVES } from './expansion';
import { IDLE_DIRECTIVES } from './idle';
import { NAME_DIRECTIVES } from './names';
import { OPTION_DIRECTIVES } from './options';
import { RELOCATION_DIRECTIVES } from './relocation';
import { SECTION_DIRECTIVES } from './sections';

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(
  [
    SECTION_DIRECTIVES,
    DATA_DIRECTIVES,
    ALIGNMENT_DIRECTIVES,
    NAME_DIRECTIVES,
    EXPANSION_DIRECTIVES,
    CONDITIONAL_DIRECTIVES,
    OPTION_DIRECTIVES,
    DEBUG_DIRECTIVES,
    CALL_FRAME_DIRECTIVES,
    RELOCATION_DIRECTIVES,
    IDLE_DIRECTIVES,
  ]
    .flat()
    .flatMap((directive) => directive.names.map((name) => [name, directive])),
);
