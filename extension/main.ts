/** The extension's entry point. */

import type * as vscode from 'vscode';
import { BoardView } from './board-view';
import { BuildProblems } from './build/problems';
import { registerBuildProgress } from './build/progress';
import { registerBuildQuestions } from './build/questions';
import { registerCustomInstructions } from './custom-instructions';
import { registerDebugCommands } from './debug-commands';
import { registerDebugging } from './debugging';
import { registerInlineValues } from './inline-values';
import { registerLanguageClient } from './language-client';
import { LineCycles } from './line-cycles';
import { MachineStatus } from './machine-status';
import { registerManual } from './manual';
import { registerNewProject } from './new-project';
import { registerNotices } from './notices';
import { PeripheralsView } from './peripherals-view';
import { PipelineView } from './pipeline-view';
import { registerProfileCommands } from './profile/commands';
import { ProfileLenses } from './profile/lenses';
import { ProfilePanel } from './profile/panel';
import { followActivePrograms } from './programs';
import { SourceEdits } from './source-edits';
import { Staleness } from './staleness';
import { CycleStatus } from './status-bar';
import { registerSweeps } from './sweep-command';
import { UartTerminal } from './uart-terminal';
import { registerWalkthrough } from './walkthrough';

export function activate(context: vscode.ExtensionContext): void {
  const edits = new SourceEdits();
  const staleness = new Staleness(edits);
  const profiles = new ProfilePanel(context, edits, staleness);
  context.subscriptions.push(
    edits,
    staleness,
    followActivePrograms(),
    profiles,
    registerProfileCommands(profiles),
    new ProfileLenses(profiles),
    new PipelineView(context),
    registerDebugging(context),
    registerBuildProgress(),
    registerBuildQuestions(context.workspaceState),
    registerNotices(),
    new BuildProblems(),
    registerCustomInstructions(),
    registerDebugCommands(),
    registerInlineValues(),
    registerLanguageClient(context),
    registerManual(context),
    registerNewProject(context),
    registerWalkthrough(context),
    new BoardView(context),
    new CycleStatus(staleness),
    new LineCycles(edits, staleness),
    new MachineStatus(),
    new PeripheralsView(context.workspaceState),
    registerSweeps(context),
    new UartTerminal(),
  );
}
