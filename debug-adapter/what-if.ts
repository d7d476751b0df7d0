/** The `whatIf` of a launch with `profile`. */

import { type Machine, parseWhatIf, WhatIf, type WhatIfOptions } from '../simulator';
import type { ProfileSettings } from './launch-schema';

export interface Asked {
  readonly text: string;
  readonly whatIf: WhatIf;
}

/** `plain` is the machine as it is. */
export function whatIfOf(
  { whatIf: text, groups = [] }: ProfileSettings,
  plain: Machine,
  options: WhatIfOptions,
): Asked | undefined {
  if (text === undefined) return undefined;
  return { text, whatIf: new WhatIf(plain, parseWhatIf(text), { ...options, groups: () => groups }) };
}
