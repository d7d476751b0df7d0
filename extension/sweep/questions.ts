/** Asks what a sweep is to vary: one list with the answers so far, from which each is added, changed or removed. */

import { isAbsolute } from 'node:path';
import * as vscode from 'vscode';
import type { SweepAnswers } from '../../debug-adapter/sweep-protocol';
import { pathFrom } from '../../simulator/support/folders';
import { counted, grouped } from '../../simulator/support/format';
import type { Given } from '../../simulator/sweep/axis-options';
import { USUAL_CYCLE_LIMIT } from '../../simulator/sweep/model';
import { choicesOf } from '../machine/choice';
import { callLazy, loadLazy } from '../support/load-lazy';
import { plain } from '../support/plain-text';
import { STAYS_OPEN } from '../support/walkthrough-prompt';

/** An option of `hartbeat sweep` with its argument. */
export type Answer = readonly [kind: keyof typeof KINDS, text: string];

interface Kind {
  readonly label: string;
  readonly example?: string;
  readonly prompt?: string;
  /** A sweep can have several of them. */
  readonly repeats?: boolean;
}

const VALUES = 'Values are a list or a range: 1,2,5 or 0..100:10 or 16..1K:x2.';
const KINDS = {
  core: { label: 'Cores' },
  board: { label: 'Boards' },
  set: {
    label: 'Variable',
    example: 'count=16..256:x2',
    prompt: `A global or static variable, which is set when main is reached. ${VALUES}`,
    repeats: true,
  },
  define: {
    label: 'Macro',
    example: 'SIZE=8,16,32',
    prompt: `The source is built for each value, without its project. ${VALUES}`,
    repeats: true,
  },
  param: {
    label: 'Core or board parameter',
    example: 'board.memories.RAM.waitStates=0..2',
    prompt: `A member of the core file or the board file. ${VALUES}`,
    repeats: true,
  },
  harts: { label: 'Harts', example: '1,2,4', prompt: `The number of harts. ${VALUES}` },
  line: {
    label: 'Console input',
    example: '1..10',
    prompt: `Each point is typed one value and a line feed. ${VALUES}`,
  },
  region: {
    label: 'Region to time',
    example: 'loop=main.c:10-20',
    prompt: 'A function or a marked region, or NAME=FILE:FIRST-LAST.',
    repeats: true,
  },
  limit: {
    label: 'Cycle limit',
    example: grouped(USUAL_CYCLE_LIMIT),
    prompt: 'Each point ends after this many cycles.',
  },
} as const satisfies Record<string, Kind>;

export interface Subject {
  /** The names of the program and of the file for the results. */
  readonly program: string;
  readonly results: string;
  /** What the paths in the answers are from. */
  readonly folder: string;
}

/** Nothing if the user leaves. `remember` gets each change, so that leaving loses none. */
export async function askForSweep(
  subject: Subject,
  earlier: readonly Answer[],
  remember: (answers: readonly Answer[]) => void,
): Promise<SweepAnswers | undefined> {
  for (let answers = earlier; ; ) {
    const options = { ...STAYS_OPEN, title: `Sweep ${plain(subject.program)}`, placeHolder: 'Choose what to vary' };
    const chosen = await vscode.window.showQuickPick(itemsFor(answers, subject), options);
    if (!chosen) return undefined;
    if (!chosen.change) return sorted(answers);
    const { index, kind } = chosen.change;
    const withText = (text: string): Answer[] =>
      text.trim() === '' ? answers.toSpliced(index, 1) : answers.toSpliced(index, 1, [kind, text.trim()]);
    const old = answers.at(index)?.[1];
    const text =
      kind === 'core' || kind === 'board'
        ? await askForParts(kind, old, subject.folder)
        : await askForText(kind, old, withText);
    if (text === undefined) continue;
    answers = withText(text);
    remember(answers);
  }
}

/** With no `change`, it runs the sweep. */
type Item = vscode.QuickPickItem & { readonly change?: { readonly index: number; readonly kind: Answer[0] } };

async function itemsFor(answers: readonly Answer[], { results }: Subject): Promise<Item[]> {
  const { Separator } = vscode.QuickPickItemKind;
  const run = await callLazy(({ checkSweep }) => checkSweep(sorted(answers))).then(
    ({ count }) => ({ label: `$(play) Run ${counted(count, 'point')}`, description: `into ${plain(results)}` }),
    (error: Error) => ({ label: '$(warning) Run', description: plain(error.message) }),
  );
  const given = answers.map(([kind, text], index) => ({
    label: `$(edit) ${KINDS[kind].label}`,
    description: plain(text),
    change: { index, kind },
  }));
  const others = (Object.entries(KINDS) as [Answer[0], Kind][])
    .filter(([kind, { repeats }]) => repeats || !answers.some(([taken]) => taken === kind))
    .map(([kind, { label }]) => ({ label: `$(add) ${label}…`, change: { index: answers.length, kind } }));
  return [...(answers.length > 0 ? [run] : []), ...given, { label: 'add', kind: Separator }, ...others];
}

function sorted(answers: readonly Answer[]): SweepAnswers {
  const textsOf = (wanted: Answer[0]): string[] => answers.flatMap(([kind, text]) => (kind === wanted ? text : []));
  return {
    axes: answers.flatMap(([kind, text]): Given[] => (kind === 'region' || kind === 'limit' ? [] : [[kind, text]])),
    regions: textsOf('region'),
    maxCycles: textsOf('limit').map((text) => Number(text.replace(/[_,]/g, '')))[0],
  };
}

async function askForParts(part: 'core' | 'board', old = '', folder: string): Promise<string | undefined> {
  const items = (await choicesOf(part)).map(({ value, ...texts }) => {
    const name = isAbsolute(value) ? pathFrom(folder, value) : value;
    return { ...texts, name, picked: old.split(',').includes(name) };
  });
  const options = { ...STAYS_OPEN, title: KINDS[part].label, canPickMany: true } as const;
  return (await vscode.window.showQuickPick(items, options))?.map(({ name }) => name).join(',');
}

async function askForText(
  kind: Answer[0],
  old: string | undefined,
  withText: (text: string) => Answer[],
): Promise<string | undefined> {
  const { label, example, prompt }: Kind = KINDS[kind];
  const value = old ?? (kind === 'param' ? await askForParameter() : '');
  if (value === undefined) return undefined;
  const entry = old === undefined ? value.indexOf('NAME') : -1;
  return vscode.window.showInputBox({
    ...STAYS_OPEN,
    title: label,
    prompt: old === undefined ? prompt : `${prompt} An empty text removes it.`,
    placeHolder: example,
    value,
    valueSelection: entry < 0 ? [value.indexOf('=') + 1, value.length] : [entry, entry + 'NAME'.length],
    async validateInput(typed) {
      if (typed.trim() === '') return undefined;
      if (typed.trim().endsWith('=')) return 'Give the values after the equals sign.';
      if (kind === 'limit' && !Number.isSafeInteger(sorted(withText(typed)).maxCycles))
        return 'Give a whole number, such as 1000000 or 1e6.';
      return callLazy(({ checkSweep }) => void checkSweep(sorted(withText(typed)))).catch((error: Error) =>
        plain(error.message),
      );
    },
  });
}

async function askForParameter(): Promise<string | undefined> {
  const items = (await loadLazy()).listParameters().map(({ path, description }) => ({ label: path, description }));
  const options = { ...STAYS_OPEN, title: KINDS.param.label, matchOnDescription: true };
  const chosen = await vscode.window.showQuickPick(items, options);
  return chosen && `${chosen.label}=`;
}
