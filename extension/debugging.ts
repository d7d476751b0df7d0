/** Starts debug sessions: completes a launch configuration, and runs the adapter as its own process. */

import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { registerCrashRecovery } from './adapter-crashes';
import { DEBUG_TYPE } from './adapter-events';
import { showsHex } from './debug-commands';
import { withConsent } from './file-consent';
import { activeFile, chooseProgram, findPrograms } from './programs';

export function registerDebugging(context: vscode.ExtensionContext): vscode.Disposable {
  const { debug, commands, DebugConfigurationProviderTriggerKind } = vscode;
  const adapter = new vscode.DebugAdapterExecutable(
    process.execPath,
    [context.asAbsolutePath('dist/hartbeat.js'), 'dap'],
    {
      env: { ELECTRON_RUN_AS_NODE: '1' },
    },
  );
  return vscode.Disposable.from(
    debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, { createDebugAdapterDescriptor: () => adapter }),
    debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      provideDebugConfigurations,
      resolveDebugConfiguration,
      resolveDebugConfigurationWithSubstitutedVariables: (_, given) => withConsent(given, context.workspaceState),
    }),
    registerCrashRecovery(),
    debug.registerDebugConfigurationProvider(
      DEBUG_TYPE,
      { provideDebugConfigurations },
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
  const program = await chooseProgram(clicked instanceof vscode.Uri ? clicked : activeFile());
  if (!program) return;
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(program), configurationFor(program.fsPath), {
    noDebug,
  });
}

async function provideDebugConfigurations(
  folder: vscode.WorkspaceFolder | undefined,
): Promise<vscode.DebugConfiguration[]> {
  const paths = (await findPrograms(folder?.uri)).map((program) => vscode.workspace.asRelativePath(program, false));
  return (paths.length > 0 ? paths : ['firmware.elf']).map((path) => configurationFor(`\${workspaceFolder}/${path}`));
}

/** With no launch.json the configuration is empty, and the program follows from the active editor. */
async function resolveDebugConfiguration(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  const program = given.program ?? (await chooseProgram(activeFile()))?.fsPath;
  if (program === undefined) return undefined;
  const cwd = folder?.uri.fsPath ?? dirname(String(program));
  return {
    ...configurationFor(String(program)),
    cwd,
    hex: showsHex(),
    internalConsoleOptions: 'neverOpen',
    ...given,
    program,
  };
}
