/** Profiles a part of a run: a simulated time, a number of passes, or what lies between two stops of the debugger. */

import * as vscode from 'vscode';
import type { ProfileEvent } from '../../debug-adapter/events';
import type { ProfileSettings } from '../../debug-adapter/launch-schema';
import { parsePassCount, parseTime } from '../../simulator/profile/span';
import { InputError } from '../../simulator/support/errors';
import { activeSession } from '../support/adapter-events';
import { complaintOf } from '../support/commands';
import { launchAgain, launchOf, timeOf, withSettings } from './launches';
import type { ProfilePanel } from './panel';
import { launchOfSubject, shownForSubject } from './subject';

const USUAL_TIME = '100ms';

/** The regions of the profile that is shown stay, if it is of the same program. */
export async function profileFor(panel: ProfilePanel, subject: unknown): Promise<void> {
  const shown = shownForSubject(panel, subject);
  const launch = shown ? launchAgain(shown) : await launchOfSubject(panel, subject);
  if (!launch) return;
  const { passes, for: time, after } = shown?.launch.configuration.profile ?? {};
  const region = shown?.profile.regions.find(({ passesUnknown }) => !passesUnknown)?.name;
  const earlier = [passes ? launch.configuration.profile?.passes : time, after && `after ${after}`]
    .filter(Boolean)
    .join(' ');
  const text = await vscode.window.showInputBox({
    title: 'Profile For',
    prompt: `A simulated time (250ms), or a number of passes (${region ?? 'step'}=100). Add "after 2s" to leave out the start. Empty runs to the end.`,
    value: earlier || USUAL_TIME,
    validateInput: complaintOf((typed) => settingsOf(typed, region)),
  });
  if (text !== undefined) await panel.profile(withSettings(launch, settingsOf(text, region)));
}

/** Cycles name no place in another build, so to run it again is to go over the same simulated time. */
export async function profileBetweenStops(panel: ProfilePanel): Promise<void> {
  const session = activeSession();
  if (!session)
    throw new InputError('no program is being debugged. Stop at two places, and then profile what lies between.');
  const event: ProfileEvent = await session
    .customRequest('hartbeat.profileLastStretch')
    .then(undefined, (error: Error) => {
      throw new InputError(error.message);
    });
  const launch = launchOf(session);
  const { stopAtCycle: _, stopOnHart: __, ...configuration } = launch.configuration;
  panel.show({
    ...event,
    folder: launch.folder,
    launch: withSettings({ ...launch, configuration }, timeOf(event.profile)),
  });
}

/** A number alone counts the passes of `region`. */
function settingsOf(text: string, region: string | undefined): ProfileSettings {
  const [, extent, after] = /^\s*(.*?)\s*(?:\bafter\s+(.*))?$/s.exec(text) ?? [];
  const passes =
    region !== undefined && /^[\d,_]+$/.test(extent)
      ? `${region}=${extent}`
      : extent.includes('=')
        ? extent
        : undefined;
  const time = passes === undefined && extent !== '' ? extent : undefined;
  if (passes !== undefined) parsePassCount(passes);
  for (const each of [time, after]) if (each !== undefined) parseTime(each);
  return { for: time, after, passes };
}
