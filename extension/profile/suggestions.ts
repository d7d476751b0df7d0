/** Offers the instructions that the last profile suggests: in a list, and as a code lens on the lines that they would speed up. */

import { basename, dirname, join, parse } from 'node:path';
import * as vscode from 'vscode';
import type { Candidate, Suggestions } from '../../simulator/explore/suggestions';
import { shortPlace } from '../../simulator/profile/words';
import { counted, grouped, percent } from '../../simulator/support/format';
import { pathKey } from '../../simulator/support/paths';
import { plain } from '../support/plain-text';
import { OF_PANEL, type ProfilePanel, type Shown } from './panel';
import { currentProfile, profileOfSubject } from './subject';

/** A line gets a lens if an instruction would save this share of all cycles there. */
const WORTH_A_LENS = 0.01;

function savingOf({ cyclesSaved }: Candidate, { cycles, core }: Suggestions): string {
  return plain(`would save ${counted(cyclesSaved, 'cycle')} on ${core} (${percent(cyclesSaved, cycles)})`);
}

export function suggestionLenses(document: vscode.TextDocument, { suggestions, sources }: Shown): vscode.CodeLens[] {
  if (!suggestions) return [];
  const key = pathKey(document.uri.fsPath);
  const best = new Map<number, Candidate>();
  for (const candidate of suggestions.candidates) {
    const saved = new Map<number, number>();
    for (const { file, line = 0, cyclesSaved } of candidate.sites)
      if (pathKey((file && sources.find(file)) ?? '') === key) saved.set(line, (saved.get(line) ?? 0) + cyclesSaved);
    for (const [line, cycles] of saved) {
      const isThere = line >= 1 && line <= document.lineCount;
      if (isThere && cycles >= WORTH_A_LENS * suggestions.cycles && !best.has(line)) best.set(line, candidate);
    }
  }
  return [...best].flatMap(([line, candidate]) => {
    const { range } = document.lineAt(line - 1);
    const { name, instructions, cyclesEach, cyclesSaved } = candidate;
    return [
      new vscode.CodeLens(range, {
        title: plain(`Fuse ${instructions.join(' + ')}: −${percent(cyclesSaved, suggestions.cycles)}`),
        tooltip: `Describe one instruction for these. In all places together, it ${savingOf(candidate, suggestions)}.`,
        command: 'hartbeat.suggestInstructions',
        arguments: [name],
      }),
      new vscode.CodeLens(range, {
        title: 'What if…',
        tooltip: 'Run again with the group at a price of your choice, and compare',
        command: 'hartbeat.whatIf',
        arguments: [`${name}=${Math.max(1, Math.round(cyclesEach))}`],
      }),
    ];
  });
}

/** Without a name, it asks for one. */
export async function writeSuggestion(panel: ProfilePanel, name: string | undefined): Promise<void> {
  const shown = await profileOfSubject(panel, name === undefined ? undefined : OF_PANEL);
  const { suggestions, profile } = (shown && (await currentProfile(panel, shown))) ?? {};
  if (!suggestions || !profile) return;
  const candidate =
    suggestions.candidates.find((each) => each.name === name) ?? (await choose(suggestions, profile.program));
  if (!candidate) return;
  const defaultUri = vscode.Uri.file(join(dirname(profile.program), `${candidate.name}.core_desc`));
  const file = await vscode.window.showSaveDialog({ defaultUri });
  if (!file) return;
  // The header is named after the description's file.
  const named = (text: string): string => text.replaceAll(`"${candidate.name}.h"`, `"${parse(file.fsPath).name}.h"`);
  await vscode.workspace.fs.writeFile(file, Buffer.from(named(candidate.description)));
  await vscode.window.showTextDocument(file, { viewColumn: vscode.ViewColumn.One });
  const use = 'Use It in the Project';
  const message = plain(
    `Once the project uses it, assembly has ${candidate.name.replaceAll('_', '.')}. ${named(candidate.usage)}`,
  );
  void vscode.window.showInformationMessage(message, use).then(async (answer) => {
    if (answer !== use) return;
    await vscode.window.showTextDocument(file, { viewColumn: vscode.ViewColumn.One });
    await vscode.commands.executeCommand('hartbeat.useExtension');
  });
}

async function choose(suggestions: Suggestions, program: string): Promise<Candidate | undefined> {
  const { candidates, inMemory } = suggestions;
  const share = `${percent(inMemory.accesses, inMemory.allAccesses)} of the loads and stores could run inside memory`;
  if (candidates.length === 0) {
    void vscode.window.showInformationMessage(`No group of operations would be faster as one instruction. ${share}.`);
    return undefined;
  }
  const items = candidates.map((candidate) => ({
    candidate,
    label: candidate.name,
    description: savingOf(candidate, suggestions) + (candidate.isInLibrary ? ', in library code' : ''),
    detail: plain(
      `${grouped(candidate.count)} times, most in ${candidate.sites[0].function ?? ''} ${shortPlace(candidate.sites[0])}`,
    ),
  }));
  return (
    await vscode.window.showQuickPick(items, {
      title: share,
      placeHolder: `The instruction to describe, for ${plain(basename(program))}`,
    })
  )?.candidate;
}
