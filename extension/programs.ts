/** Finds what the user means to run by the file in front of them. The adapter works out the rest. */

import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { isRiscvProgram } from '../simulator/project/elf-files';
import { isFile, isFolder, isWithin } from '../simulator/support/folders';
import { RUST_FILE, SOURCE_FILE } from '../simulator/support/paths';
import { SETTINGS_FILE } from '../simulator/support/settings-file';
import { findFiles } from './workspace-files';

const FIRMWARE_FILE = /\.(elf|axf|hex|ihex|bin)$/i;
const ELF_FILE = /\.(elf|axf|out)$/i;
const BUILD_FILES = ['CMakeLists.txt', 'Makefile', 'makefile', 'GNUmakefile', 'Cargo.toml'];

/** Members of a launch configuration. */
export interface Inferred {
  readonly program: string;
  readonly isInferred: true;
}

/** A binary file has a tab but no text editor. */
export function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined;
  return input?.uri ?? vscode.window.activeTextEditor?.document.uri;
}

/** The RISC-V ELF files in a folder, or in the whole workspace. */
export async function findPrograms(within?: vscode.Uri): Promise<vscode.Uri[]> {
  return (await findFiles(ELF_FILE, within)).filter(({ fsPath }) => isRiscvProgram(fsPath));
}

export function hasBuildFile(folder: string): boolean {
  return BUILD_FILES.some((name) => isFile(join(folder, name)));
}

/** The file itself if it is firmware or a source. For any other, such as a header, the folder of its project. */
export function inferProgram(file: vscode.Uri | undefined, home?: vscode.WorkspaceFolder): Inferred | undefined {
  const { workspace, window } = vscode;
  const path = file?.scheme === 'file' ? file.fsPath : undefined;
  const isRunnable = (each: string): boolean =>
    [FIRMWARE_FILE, SOURCE_FILE, RUST_FILE].some((form) => form.test(each)) || isRiscvProgram(each) || isFolder(each);
  if (path && isRunnable(path)) return { program: path, isInferred: true };
  const root = ((file && workspace.getWorkspaceFolder(file)) ?? home ?? workspace.workspaceFolders?.[0])?.uri.fsPath;
  const program = path && (!root || isWithin(root, path)) ? projectOf(dirname(path), root ?? dirname(path)) : root;
  if (program) return { program, isInferred: true };
  void window.showErrorMessage('Hartbeat has nothing to run. Open a source file, an ELF file or a folder first.');
  return undefined;
}

function projectOf(folder: string, root: string): string {
  const isProject = isWithin(folder, root) || hasBuildFile(folder) || isFile(join(folder, SETTINGS_FILE));
  return isProject ? folder : projectOf(dirname(folder), root);
}
