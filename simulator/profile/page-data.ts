/** What the Profile view shows, in the editor or as a page of its own. */

import type { Comparison } from './comparison-model';
import type { FullProfile } from './model';

export interface PageData {
  readonly profile?: FullProfile;
  readonly comparison?: Comparison;
  /** The lines of each file that ran, by its name in the profile. */
  readonly sources?: readonly (readonly [string, readonly string[]])[];
}
