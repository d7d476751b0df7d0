/** Asks Microsoft's CMake Tools, where it is installed, for its build folder and its launch target. */

import * as vscode from 'vscode';
import type { CMakeToolsExtensionExports, Version } from 'vscode-cmake-tools';
import type { CMakeSelection } from '../../simulator/project/model';
import { isFile } from '../../simulator/support/folders';

const API_VERSION = 1 as Version;

export async function cmakeSelection(folder: string): Promise<CMakeSelection | undefined> {
  try {
    const extension = vscode.extensions.getExtension<CMakeToolsExtensionExports>('ms-vscode.cmake-tools');
    const uri = vscode.Uri.file(folder);
    const project = await (await extension?.activate())?.getApi(API_VERSION).getProject(uri);
    const buildFolder = await project?.getBuildDirectory();
    // If it has not configured the project, asking for its target would start its questions about kits.
    if (!buildFolder || !isFile(`${buildFolder}/CMakeCache.txt`)) return undefined;
    // The API has no getter for the target. This command builds nothing, and asks for a target only if none is set.
    const program = await vscode.commands.executeCommand<string | null>(
      'cmake.getLaunchTargetPath',
      vscode.workspace.getWorkspaceFolder(uri)?.uri.fsPath,
    );
    return { buildFolder, program: program ?? undefined };
  } catch {
    // Hartbeat then looks for the build folder and the target itself.
    return undefined;
  }
}
