/** Every directive, by its lower-case name. */

import { ALIGNMENT_DIRECTIVES } from './alignment';
import { CONDITIONAL_DIRECTIVES } from './conditionals';
import { DATA_DIRECTIVES } from './data';
import { DEBUG_DIRECTIVES } from './debug';
import type { Directive } from './directive';
import { EXPANSION_DIRECTIVES } from './expansion';
import { NAME_DIRECTIVES } from './names';
import { OPTION_DIRECTIVES } from './options';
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
  ]
    .flat()
    .flatMap((directive) => directive.names.map((name) => [name, directive])),
);
