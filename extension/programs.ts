/** Finds the program that the user means by the file in front of them. */

import { open } from 'node:fs/promises';
import { dirname } from 'node:path';
import * as vscode from 'vscode';
import { SOURCE_FILE } from '../simulator/support/paths';
import { loadLazy } from './load-lazy';
import { plain } from './plain-text';
import { findFiles } from './workspace-files';

const FIRMWARE_FILE = /\.(elf|axf|hex|ihex|bin)$/i;
const ELF_FILE = /\.(elf|axf|out)$/i;

/** A binary file has a tab but no text editor. */
export function activeFile(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined;
  return input?.uri ?? vscode.window.activeTextEditor?.document.uri;
}

/** The RISC-V ELF files in a folder, or in the whole workspace. */
export async function findPrograms(within?: vscode.Uri): Promise<vscode.Uri[]> {
  const programs: vscode.Uri[] = [];
  for (const file of await findFiles(ELF_FILE, within)) if (await isRiscvElf(file)) programs.push(file);
  return programs;
}

/**
 * The file itself if it is firmware, or else a program that was built from it. A source file that none was built from
 * is left to the adapter to build. It asks if that leaves several.
 */
export async function chooseProgram(file: vscode.Uri | undefined): Promise<vscode.Uri | undefined> {
  if (file && (FIRMWARE_FILE.test(file.path) || (await isRiscvElf(file)))) return file;
  const isOutsideWorkspace = file?.scheme === 'file' && !vscode.workspace.getWorkspaceFolder(file);
  const programs = await findPrograms(isOutsideWorkspace ? vscode.Uri.file(dirname(file.fsPath)) : undefined);
  const builtFromFile = file ? await builtFrom(file, programs) : [];
  if (file && builtFromFile.length === 0 && SOURCE_FILE.test(file.path)) return file;
  if (programs.length === 0) {
    void vscode.window.showErrorMessage(
      'Hartbeat found no RISC-V ELF file here. Open a source file to have it built, or name a "program" in launch.json.',
    );
    return undefined;
  }
  const candidates = builtFromFile.length > 0 ? builtFromFile : programs;
  if (candidates.length === 1) return candidates[0];
  const items = candidates.map((program) => ({ label: plain(vscode.workspace.asRelativePath(program)), program }));
  return (await vscode.window.showQuickPick(items, { placeHolder: 'Which program should Hartbeat run?' }))?.program;
}

async function builtFrom(source: vscode.Uri, programs: readonly vscode.Uri[]): Promise<vscode.Uri[]> {
  const { isBuiltFrom } = await loadLazy();
  return programs.filter(({ fsPath }) => isBuiltFrom(fsPath, source.fsPath));
}

async function isRiscvElf({ fsPath }: vscode.Uri): Promise<boolean> {
  const EM_RISCV = 243;
  const header = Buffer.alloc(20);
  const handle = await open(fsPath).catch(() => undefined);
  await handle?.read(header, 0, header.length, 0).catch(() => undefined);
  await handle?.close();
  return header.toString('latin1', 0, 4) === '\x7fELF' && header.readUInt16LE(18) === EM_RISCV;
}
