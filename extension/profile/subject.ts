/** Decides which program a command about profiles is for, and whether the profile in the panel answers for it. */

import * as vscode from 'vscode';
import { pathKey } from '../../simulator/support/paths';
import { activeFile, subjectFile } from '../support/programs';
import { type Launch, launchAgain, launchFor } from './launches';
import { OF_PANEL, type ProfilePanel, type Shown } from './panel';

/** `subject` is the argument of a command. With the panel in front, the program is the panel's. */
export function launchOfSubject({ shown }: ProfilePanel, subject: unknown): Promise<Launch | undefined> {
  if (subject instanceof vscode.Uri) return launchFor(subject);
  const isInPanel = shown && activeFile()?.scheme !== 'file';
  return launchFor(isInPanel ? vscode.Uri.file(programOf(shown)) : subjectFile());
}

/** The profile that is shown, if it is of the program in front of the user. */
export function shownForSubject({ shown }: ProfilePanel, subject: unknown): Shown | undefined {
  if (!shown || subject === OF_PANEL || activeFile()?.scheme !== 'file') return shown;
  const files = [
    programOf(shown),
    shown.profile.program,
    ...Object.keys({ ...shown.stamps.sources, ...shown.stamps.others }),
  ];
  const key = pathKey(subjectFile()?.fsPath ?? '');
  return files.some((file) => pathKey(file) === key) ? shown : undefined;
}

/** That one, or else a new one. */
export async function profileOfSubject(panel: ProfilePanel, subject: unknown): Promise<Shown | undefined> {
  return shownForSubject(panel, subject) ?? panel.profile(await launchOfSubject(panel, subject));
}

/** The same profile, measured again if a file has changed since. */
export async function currentProfile(panel: ProfilePanel, shown: Shown): Promise<Shown | undefined> {
  return panel.staleness.isAsLaunched(shown) ? shown : panel.profile(launchAgain(shown));
}

function programOf({ launch }: Shown): string {
  return String(launch.configuration.program);
}
