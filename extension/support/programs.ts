/** Finds what the user means to run by the file in front of them. The adapter works out the rest. */

import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { isRiscvProgram } from '../../simulator/project/elf-files';
import { isFile, isFolder, isWithin } from '../../simulator/support/folders';
import { RUST_FILE, SOURCE_FILE } from '../../simulator/support/paths';
import { SETTINGS_FILE } from '../../simulator/support/settings-file';
import { findFiles } from './workspace-files';

const FIRMWARE_FILE = /\.(elf|axf|hex|ihex|bin|uf2)$/i;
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

/** The paths of the sources and the firmware that have been in front of the user, the latest last. */
const recentPrograms = new Set<string>();

export function followActivePrograms(): vscode.Disposable {
  const note = (): void => {
    const file = activeFile();
    if (file?.scheme !== 'file' || !hasProgramName(file.fsPath)) return;
    recentPrograms.delete(file.fsPath);
    recentPrograms.add(file.fsPath);
  };
  note();
  const { tabGroups } = vscode.window;
  return vscode.Disposable.from(tabGroups.onDidChangeTabs(note), tabGroups.onDidChangeTabGroups(note));
}

/**
 * The file that a command to run is about. A view, or a file that is no program and in no project, such as a description
 * of instructions, stands for the source or the firmware that is open beside it or was in front last.
 */
export function subjectFile(): vscode.Uri | undefined {
  const file = activeFile();
  const path = file?.scheme === 'file' ? file.fsPath : undefined;
  if (path && (isRunnable(path) || hasBuildFile(projectOf(path, file) ?? ''))) return file;
  const open = vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .sort((a, b) => Number(a.isActive) - Number(b.isActive))
    .flatMap(({ input }) => (input as { uri?: vscode.Uri } | undefined)?.uri ?? [])
    .filter(({ scheme, fsPath }) => scheme === 'file' && hasProgramName(fsPath))
    .map(({ fsPath }) => fsPath);
  const latest = [...recentPrograms].findLast((each) => open.includes(each)) ?? open.at(-1);
  return latest ? vscode.Uri.file(latest) : file;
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
  const path = file?.scheme === 'file' ? file.fsPath : undefined;
  const program = path && isRunnable(path) ? path : projectOf(path, file, home);
  if (program) return { program, isInferred: true };
  void vscode.window.showErrorMessage(
    'Hartbeat has nothing to run. Open a source file, an ELF file or a folder first.',
  );
  return undefined;
}

function hasProgramName(path: string): boolean {
  return [FIRMWARE_FILE, SOURCE_FILE, RUST_FILE].some((form) => form.test(path));
}

function isRunnable(path: string): boolean {
  return hasProgramName(path) || isRiscvProgram(path) || isFolder(path);
}

function projectOf(path: string | undefined, file?: vscode.Uri, home?: vscode.WorkspaceFolder): string | undefined {
  const { workspace } = vscode;
  const root = ((file && workspace.getWorkspaceFolder(file)) ?? home ?? workspace.workspaceFolders?.[0])?.uri.fsPath;
  return path && (!root || isWithin(root, path)) ? projectAbove(dirname(path), root ?? dirname(path)) : root;
}

function projectAbove(folder: string, root: string): string {
  const isProject = isWithin(folder, root) || hasBuildFile(folder) || isFile(join(folder, SETTINGS_FILE));
  return isProject ? folder : projectAbove(dirname(folder), root);
}
