/** The `whatIf` of a launch with `profile`. */

import { InputError, type Machine, type NamedGroup, parseWhatIf, WhatIf, type WhatIfOptions } from '../simulator';

export interface Asked {
  readonly text: string;
  readonly whatIf: WhatIf;
}

/** Only a run finds groups, so the editor passes on those of the profile before. `plain` is the machine as it is. */
export function whatIfOf(profile: unknown, plain: Machine, options: WhatIfOptions): Asked | undefined {
  const { whatIf: text, groups = [] } = (profile ?? {}) as Record<string, unknown>;
  if (text === undefined) return undefined;
  if (typeof text !== 'string')
    throw new InputError('"whatIf" in the launch configuration must be a string, such as "mul=2"');
  if (!Array.isArray(groups) || !groups.every(isGroup))
    throw new InputError('"groups" in the launch configuration must be a list of the candidates of hartbeat suggest');
  return { text, whatIf: new WhatIf(plain, parseWhatIf(text), { ...options, groups: () => groups }) };
}

function isGroup(group: Partial<NamedGroup> | null): group is NamedGroup {
  const isSite = (site: { addresses?: unknown } | null): boolean =>
    Array.isArray(site?.addresses) && site.addresses.length > 0 && site.addresses.every(Number.isSafeInteger);
  return typeof group?.name === 'string' && Array.isArray(group.sites) && group.sites.every(isSite);
}
