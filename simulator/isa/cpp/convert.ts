/** Writes C++ instruction files and their registers as one CoreDSL file. */

import { printDefinition } from '../../coredsl/print';
import type { Definition } from '../../coredsl/syntax';

export function convertToCoreDsl(name: string, definitions: readonly Definition[]): string {
  const place = { file: '' };
  const merged: Definition = {
    kind: 'definition',
    place,
    name: `X${name.replace(/\W/g, '_')}`,
    bases: [{ kind: 'name', place, name: 'RV32I' }],
    state: definitions.flatMap(({ state }) => state),
    functions: definitions.flatMap(({ functions }) => functions),
    instructions: definitions.flatMap(({ instructions }) => instructions),
  };
  return `import "RV32I.core_desc"\n\n${printDefinition(merged)}`;
}
