/** What `suggest` gives. As JSON this is the format of the command, and the editor reads nothing else. */

import type { Placed } from '../profile/model';

/** One place at which a group lies. Its line is that of its first member that has one. */
export interface Site extends Placed {
  readonly function?: string;
  /** Those of its members. */
  readonly addresses: readonly number[];
  readonly count: number;
}

export interface Candidate {
  /** That of its intrinsic, and for `--what-if`. Its mnemonic has dots for the underscores. */
  readonly name: string;
  readonly instructions: readonly string[];
  readonly cyclesSaved: number;
  /** How often it would run, and the mean cycles that it would take with its waits. */
  readonly count: number;
  readonly cyclesEach: number;
  readonly description: string;
  /** How C uses it: the `#include`, and the call with its arguments. */
  readonly usage: string;
  /** It lies in a library or other code that has no source here, and so cannot be put to use by an edit. */
  readonly isInLibrary: boolean;
  /** Those that save most come first. */
  readonly sites: readonly (Site & { readonly cyclesSaved: number })[];
}

export interface InMemoryGroup {
  readonly instructions: readonly string[];
  readonly count: number;
  readonly accesses: number;
  readonly sites: readonly Site[];
}

export interface Suggestions {
  readonly version: 1;
  readonly core: string;
  readonly board: string;
  readonly cycles: number;
  /** Those in the program's own code come first, and of each kind the best. They are alternatives: two may have members in common. */
  readonly candidates: readonly Candidate[];
  readonly inMemory: {
    /** The loads and stores of these groups, those of the whole run, and the one over the other. */
    readonly accesses: number;
    readonly allAccesses: number;
    readonly share: number;
    readonly groups: readonly InMemoryGroup[];
  };
}
