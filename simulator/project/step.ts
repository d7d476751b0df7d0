/** Runs one command of a project's build in the user's sight, and turns its failure into an error. */

import { BuildError, type Command, commandText, type Outcome, runCommand } from '../toolchain/commands';
import { firstErrorIn, problemsIn } from '../toolchain/problems';
import type { BuildHost, Target } from './model';

export interface Step extends Pick<Target, 'command' | 'consent' | 'messageFolder' | 'outputIn'> {
  /** The commands that will follow under the same consent. */
  readonly followedBy?: readonly string[];
  /** Called once the command is allowed. */
  prepare?(): void;
}

export async function runStep(step: Step, host: BuildHost): Promise<Outcome> {
  const { command, consent, followedBy = [] } = step;
  const text = commandText(command);
  await host.allow?.({ folder: command.folder, key: consent ?? text, commands: [text, ...followedBy] });
  step.prepare?.();
  host.starting(text, command.folder);
  const onLine = (line: string): void => {
    if (!(step.outputIn && line.startsWith('{'))) host.printed(line);
  };
  const outcome = await runCommand(command, { signal: host.signal, onLine });
  conclude(command, outcome, host, step.messageFolder);
  return outcome;
}

/** For a command that only asks about the project. What it has printed is shown now, since it has failed. */
export function failQuery(command: Command, log: string, host: BuildHost): never {
  host.starting(commandText(command), command.folder);
  for (const line of log.trimEnd().split('\n')) host.printed(line);
  return conclude(command, { succeeded: false, log }, host) as never;
}

function conclude(
  command: Command,
  { succeeded, log }: Omit<Outcome, 'stdout'>,
  host: BuildHost,
  messageFolder?: string,
): void {
  const folders = [...(messageFolder ? [messageFolder] : []), command.folder];
  host.finished?.({ succeeded, problems: problemsIn(log, folders), isIncremental: true });
  if (succeeded) return;
  throw new BuildError(
    `the build failed: ${firstErrorIn(log, ...folders) ?? `${commandText(command)} gave no reason`}`,
    log,
  );
}
