/** What the adapter and Hartbeat's own extension tell each other about a build. Other clients get the standard events. */

import type { BuildReport, Choice, CMakeSelection, Consent } from '../simulator/project/model';

/** By kind: what is asked, and the answer. No answer is a refusal. */
export interface Questions {
  allow: { ask: Consent; answer: true };
  choose: { ask: Choice; answer: string };
  cmake: { ask: { readonly folder: string }; answer: CMakeSelection };
}

export type Question = { [Kind in keyof Questions]: { readonly kind: Kind } & Questions[Kind]['ask'] }[keyof Questions];

/** Digests. Two runs that have the same, and get the same input, are the same cycle for cycle. */
export interface RunIdentity {
  readonly program: string;
  readonly machine: string;
}

/** When each file was last written, by its path. */
export type Stamps = Readonly<Record<string, number>>;

export interface ProgramEvent {
  /** The path from which the search for `hartbeat.json` starts. */
  readonly settingsFrom: string;
  /** When it was built, in milliseconds since 1970. */
  readonly builtAt: number;
  /** The sources that have changed since. */
  readonly outdated: readonly string[];
  /** When the build was over and the machine was made. */
  readonly launchedAt: number;
  readonly identity: RunIdentity;
  /** The others are the machine's files, `hartbeat.json`, and images that no build has made. */
  readonly stamps: { readonly sources: Stamps; readonly others: Stamps };
}

export interface BuildEvents {
  'hartbeat.question': Question & { readonly id: number };
  /** It comes when a command starts, with what that prints, and with nothing when the build is over. */
  'hartbeat.building': { readonly command?: string; readonly line?: string };
  'hartbeat.problems': BuildReport;
  /** A program has been loaded, by a launch or a restart. */
  'hartbeat.program': ProgramEvent;
  /** Something that the user must not miss. */
  'hartbeat.notice': { readonly severity: 'warning' | 'error'; readonly text: string };
}

export interface BuildRequests {
  'hartbeat.answer': { readonly id: number; readonly answer?: unknown };
}

/** The `progressId` of every build, by which the request `cancel` ends it. */
export const BUILD_PROGRESS = 'build';
