/** Lets the user choose a board or a core, and writes the choice into `hartbeat.json`. */

import { dirname, isAbsolute, relative, sep } from 'node:path';
import * as vscode from 'vscode';
import { pathKey } from '../../simulator/support/paths';
import { SETTINGS_FILE } from '../../simulator/support/settings-file';
import { activeSession, DEBUG_TYPE, offerRestart } from '../support/adapter-events';
import { loadLazy } from '../support/load-lazy';
import { plain } from '../support/plain-text';
import { findFiles } from '../support/workspace-files';
import { chosenIn, type MachinePart, storeSetting } from './settings-file';

/** With no value, the setting is removed. */
type Item = vscode.QuickPickItem & { readonly value?: string };

const PARTS = {
  board: { file: /\.board\.json$/i, auto: "Follows from the program's addresses" },
  core: { file: /\.core\.json$/i, auto: "The board's own core" },
};

/** `file` is the `hartbeat.json` that keeps the choice. */
export async function choose(part: MachinePart, file: string | undefined): Promise<void> {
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
  const [{ BUILT_IN, describeFile }, files] = await Promise.all([loadLazy(), findFiles(PARTS[part].file)]);
  const own = files.map(({ fsPath }) => ({
    label: plain(vscode.workspace.asRelativePath(fsPath)),
    detail: plain(describeFile(part, fsPath)),
    value: fsPath,
  }));
  return [
    ...own,
    ...BUILT_IN[part].map(({ name, description }) => ({ label: name, detail: description, value: name })),
  ];
}

async function itemsFor(part: MachinePart, file: string): Promise<Item[]> {
  const current = chosenIn(file, part);
  const item = ({ value, ...texts }: Item): Item => ({
    ...texts,
    description: pathKey(current ?? '') === pathKey(value ?? '') ? 'current' : undefined,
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

/** Says so if the choice has no effect yet. */
async function advise(file: vscode.Uri, part: MachinePart): Promise<void> {
  const { window, workspace } = vscode;
  const session = activeSession();
  const configurations = session
    ? [session.configuration]
    : workspace.getConfiguration('launch', file).get<vscode.DebugConfiguration[]>('configurations', []);
  const overriding = configurations.find((each) => each.type === DEBUG_TYPE && each[part]);
  if (overriding) {
    const name = plain(String(overriding.name));
    await window.showWarningMessage(
      `The launch configuration "${name}" has a "${part}" of its own, which comes first.`,
    );
  } else await offerRestart(part);
}
