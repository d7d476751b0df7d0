/** Folded stacks, as flame graph tools read them: the functions of a stack between semicolons, and then its cycles. */

import { printable } from '../../support/format';
import { type FullProfile, nameOfStack } from '../model';

export function formatFolded(profile: FullProfile): string {
  const paths: string[] = [];
  const lines: string[] = [];
  for (const stack of profile.stacks) {
    const name = printable(nameOfStack(profile, stack)).replaceAll(';', ':');
    const path = stack.parent < 0 ? name : `${paths[stack.parent]};${name}`;
    paths.push(path);
    if (stack.self > 0) lines.push(`${path} ${stack.self}\n`);
  }
  return lines.join('');
}
