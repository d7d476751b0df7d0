/** The command Sweep…: asks what to vary, runs the program of the active file over that grid, and shows the results. */

import { existsSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../simulator/support/errors';
import { isFolder } from '../../simulator/support/folders';
import { pathKey } from '../../simulator/support/paths';
import { type Launch, launchFor } from '../profile/launches';
import { registerCommands } from '../support/commands';
import { callLazy } from '../support/load-lazy';
import { subjectFile } from '../support/programs';
import { type Answer, askForSweep } from './questions';
import { buildLaunch, runSweepJob } from './run';
import { isSweep, SweepView } from './view';

/** By program. */
const ANSWERS = 'hartbeat.sweepAnswers';

export function registerSweeps(context: vscode.ExtensionContext): vscode.Disposable {
  const view = new SweepView(context);
  const command = new SweepCommand(context, view);
  return vscode.Disposable.from(view, registerCommands({ sweep: (clicked?: unknown) => command.start(clicked) }));
}

class SweepCommand {
  private isRunning = false;
  /** The file of the last sweep, which is meant again while a view or the results have the focus. */
  private last: { readonly source: vscode.Uri | undefined; readonly results: string } | undefined;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly view: SweepView,
  ) {}

  async start(clicked: unknown): Promise<void> {
    const active = clicked instanceof vscode.Uri ? clicked : subjectFile();
    const isProgram = active?.scheme === 'file' && active.fsPath !== this.last?.results;
    const source = isProgram ? active : (this.last?.source ?? vscode.window.visibleTextEditors[0]?.document.uri);
    const launch = await launchFor(source);
    if (!launch) return;
    const program = String(launch.configuration.program);
    const folder = launch.folder?.uri.fsPath ?? (isFolder(program) ? program : dirname(program));
    const file = join(folder, `${parse(program).name}.sweep.json`);
    const { workspaceState: state } = this.context;
    const key = `${ANSWERS} ${pathKey(program)}`;
    const subject = { program: basename(program), results: basename(file), folder };
    const answers = await askForSweep(subject, state.get<Answer[]>(key, []), (all) => void state.update(key, all));
    if (!answers) return;
    const { count, macros } = await callLazy(({ checkSweep }) => checkSweep(answers));
    if (existsSync(file) && !(await isSweep(vscode.Uri.file(file))))
      throw new InputError('the results would replace this file, which is no sweep. Give it another name.', { file });
    if (this.isRunning) throw new InputError('a sweep is running already. Wait for it, or cancel it.');
    this.isRunning = true;
    this.last = { source, results: file };
    try {
      const built = await buildLaunch(withMacros(launch, macros));
      if (built && (await runSweepJob(this.context, { ...built, answers, file }, count)))
        await this.view.show(vscode.Uri.file(file));
    } finally {
      this.isRunning = false;
    }
  }
}

/** A macro needs Hartbeat's own build of the source, and not a program that was built from it. */
function withMacros(launch: Launch, macros: readonly string[]): Launch {
  const { isInferred: _, define = [], ...rest } = launch.configuration;
  if (macros.length === 0 || !Array.isArray(define)) return launch;
  return { ...launch, configuration: { ...rest, define: [...define, ...macros] } };
}
