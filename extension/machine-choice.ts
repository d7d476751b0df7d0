/** Lets the user choose a board or a core, and writes the choice into `hartbeat.json`. */

import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import { BOARDS, findBoard } from '../simulator/board/boards';
import { nearestSettingsFile, SETTINGS_FILE } from '../simulator/settings';
import { InputError } from '../simulator/support/errors';
import { resolveName } from '../simulator/support/extending';
import { JsonFile } from '../simulator/support/json-file';
import { CORES, findCore } from '../simulator/timing/cores';
import { DEBUG_TYPE } from './adapter-events';
import { plain } from './plain-text';
import { activeFile } from './programs';
import { withSetting } from './settings-text';
import { findFiles } from './workspace-files';

export type MachinePart = 'board' | 'core';

/** With no value, the setting is removed. */
type Item = vscode.QuickPickItem & { readonly value?: string };

const PARTS = {
  board: { builtIn: BOARDS, find: findBoard, file: /\.board\.json$/i, auto: "Follows from the program's addresses" },
  core: { builtIn: CORES, find: findCore, file: /\.core\.json$/i, auto: "The board's own core" },
};

/** The one that a run of the active file would read, or else the place for a new one. */
export function activeSettingsFile(): string | undefined {
  const { workspace } = vscode;
  const active = activeFile();
  const file = active?.scheme === 'file' ? active : undefined;
  const root = (file ? workspace.getWorkspaceFolder(file) : workspace.workspaceFolders?.[0])?.uri.fsPath;
  const folder = file ? dirname(file.fsPath) : root;
  return folder && (nearestSettingsFile(folder) ?? join(root ?? folder, SETTINGS_FILE));
}

/** The board or core that a file names. It is not checked, so that a wrong one can be seen and replaced. */
export function chosenIn(file: string, part: MachinePart): string | undefined {
  const value = memberOf(file, part)?.value;
  return typeof value === 'string' ? resolveName(dirname(file), value) : undefined;
}

export function listedIn(file: string, key: string): string[] {
  return memberOf(file, key)?.children?.map(({ value }) => String(value)) ?? [];
}

function memberOf(file: string, key: string): JsonFile['root'] | undefined {
  const members = unlessRefused(() => new JsonFile(file).root.children);
  return members?.find(({ children }) => children?.[0]?.value === key)?.children?.[1];
}

export function coreOfBoard(board: string): string | undefined {
  return unlessRefused(() => findBoard(board).core);
}

export async function choose(part: MachinePart): Promise<void> {
  const file = activeSettingsFile();
  if (!file) {
    void vscode.window.showErrorMessage(`Open a folder or a program first, for the ${SETTINGS_FILE} that keeps this.`);
    return;
  }
  const chosen = await vscode.window.showQuickPick(itemsFor(part, file), {
    placeHolder: `The ${part} for ${vscode.workspace.asRelativePath(file)}`,
    matchOnDetail: true,
  });
  if (chosen && (await storeSetting(vscode.Uri.file(file), part, chosen.value)))
    void advise(vscode.Uri.file(file), part);
}

/** The built-in ones and the workspace's, each with the name or path by which a launch takes it. */
export async function choicesOf(part: MachinePart): Promise<{ label: string; detail: string; value: string }[]> {
  const { builtIn, file } = PARTS[part];
  const own = (await findFiles(file)).map(({ fsPath }) => ({
    label: plain(vscode.workspace.asRelativePath(fsPath)),
    detail: plain(describeFile(part, fsPath)),
    value: fsPath,
  }));
  return [...own, ...builtIn.map(({ name, description }) => ({ label: name, detail: description, value: name }))];
}

async function itemsFor(part: MachinePart, file: string): Promise<Item[]> {
  const current = chosenIn(file, part);
  const item = ({ value, ...texts }: Item): Item => ({
    ...texts,
    description: current === value ? 'current' : undefined,
    value: value && isAbsolute(value) ? relative(dirname(file), value).replaceAll(sep, '/') : value,
  });
  const choices = await choicesOf(part);
  const { Separator } = vscode.QuickPickItemKind;
  const items: Item[] = [
    item({ label: 'Automatic', detail: PARTS[part].auto }),
    { label: 'workspace', kind: Separator },
    ...choices.filter(({ value }) => isAbsolute(value)).map(item),
    { label: 'built in', kind: Separator },
    ...choices.filter(({ value }) => !isAbsolute(value)).map(item),
  ];
  // The current one goes first, so that Enter alone changes nothing.
  const isCurrent = ({ description }: Item): number => Number(description !== undefined);
  return items.sort((a, b) => isCurrent(b) - isCurrent(a));
}

function describeFile(part: MachinePart, path: string): string {
  try {
    return PARTS[part].find(path).description;
  } catch (error) {
    if (error instanceof InputError) return `It has an error: ${error.reason}`;
    throw error;
  }
}

/** It goes through the editor's copy, which may have changes that are not saved. */
export async function storeSetting(
  file: vscode.Uri,
  part: string,
  value: string | string[] | undefined,
): Promise<boolean> {
  const { window, workspace } = vscode;
  if (!existsSync(file.fsPath)) {
    if (value !== undefined) await workspace.fs.writeFile(file, Buffer.from(withSetting('', part, value) ?? ''));
    return true;
  }
  const document = await workspace.openTextDocument(file);
  const text = withSetting(document.getText(), part, value);
  if (text === undefined) {
    await window.showTextDocument(document);
    void window.showErrorMessage(`${SETTINGS_FILE} is not a valid JSON object. Mend it, and try again.`);
    return false;
  }
  const edit = new vscode.WorkspaceEdit();
  edit.replace(file, new vscode.Range(0, 0, document.lineCount, 0), text);
  await workspace.applyEdit(edit);
  return !document.isDirty || document.save();
}

/** Says so if the choice has no effect yet. */
async function advise(file: vscode.Uri, part: MachinePart): Promise<void> {
  const { window, workspace, debug } = vscode;
  const session = debug.activeDebugSession?.type === DEBUG_TYPE ? debug.activeDebugSession : undefined;
  const configurations = session
    ? [session.configuration]
    : workspace.getConfiguration('launch', file).get<vscode.DebugConfiguration[]>('configurations', []);
  const overriding = configurations.find((each) => each.type === DEBUG_TYPE && each[part]);
  if (overriding) {
    const name = plain(String(overriding.name));
    await window.showWarningMessage(
      `The launch configuration "${name}" has a "${part}" of its own, which comes first.`,
    );
  } else if (session && (await window.showInformationMessage(`The ${part} changes at the next start.`, 'Restart'))) {
    await vscode.commands.executeCommand('workbench.action.debug.restart');
  }
}

function unlessRefused<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
