/** Starts debug sessions: completes a launch configuration, and runs the adapter as its own process. */

import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { isFolder } from '../../simulator/support/folders';
import { DEBUG_TYPE } from '../support/adapter-events';
import { childOf } from '../support/child-processes';
import { findPrograms, hasBuildFile, inferProgram, subjectFile } from '../support/programs';
import { registerCrashRecovery } from './adapter-crashes';
import { showsHex } from './commands';
import { withConsent } from './file-consent';

export function registerDebugging(context: vscode.ExtensionContext): vscode.Disposable {
  const { debug, commands, DebugConfigurationProviderTriggerKind } = vscode;
  const child = childOf(context, 'simulator', ['dap', '--for-extension']);
  const adapter = new vscode.DebugAdapterExecutable(child.command, child.args, { env: child.env });
  const [{ initialConfigurations }] = context.extension.packageJSON.contributes.debuggers;
  return vscode.Disposable.from(
    debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, { createDebugAdapterDescriptor: () => adapter }),
    debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      provideDebugConfigurations: programConfigurations,
      resolveDebugConfiguration,
      resolveDebugConfigurationWithSubstitutedVariables: (_, given) => withConsent(given, context.workspaceState),
    }),
    registerCrashRecovery(child),
    debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      {
        provideDebugConfigurations: async (folder) => [
          ...initialConfigurations,
          ...(await programConfigurations(folder)),
        ],
      },
      DebugConfigurationProviderTriggerKind.Dynamic,
    ),
    commands.registerCommand('hartbeat.debug', (file?: unknown) => start(file, false)),
    commands.registerCommand('hartbeat.run', (file?: unknown) => start(file, true)),
  );
}

export function configurationFor(program: string): vscode.DebugConfiguration {
  return { type: DEBUG_TYPE, request: 'launch', name: basename(program), program };
}

async function start(clicked: unknown, noDebug: boolean): Promise<void> {
  const inferred = inferProgram(clicked instanceof vscode.Uri ? clicked : subjectFile());
  if (!inferred) return;
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(inferred.program));
  await vscode.debug.startDebugging(folder, { ...configurationFor(inferred.program), ...inferred }, { noDebug });
}

/** They follow the manifest's own configuration, which names no program. In a project they would skip its build. */
async function programConfigurations(folder: vscode.WorkspaceFolder | undefined): Promise<vscode.DebugConfiguration[]> {
  if (!folder || hasBuildFile(folder.uri.fsPath)) return [];
  const paths = (await findPrograms(folder.uri)).map((program) => vscode.workspace.asRelativePath(program, false));
  return paths.map((path) => configurationFor(`\${workspaceFolder}/${path}`));
}

/** With no launch.json the configuration is empty, and the program follows from the active editor. */
function resolveDebugConfiguration(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): vscode.DebugConfiguration | undefined {
  const named = given.program === undefined ? inferProgram(subjectFile(), folder) : { program: given.program };
  if (!named) return undefined;
  const program = String(named.program);
  return {
    ...configurationFor(program),
    cwd: folder?.uri.fsPath ?? (isFolder(program) ? program : dirname(program)),
    hex: showsHex(),
    internalConsoleOptions: 'neverOpen',
    ...given,
    ...named,
  };
}
