/** Answers what the adapter asks before a build: may this command run, and which target is meant. Answers are remembered. */

import * as vscode from 'vscode';
import type { Question } from '../../debug-adapter/build-protocol';
import type { Choice, Consent } from '../../simulator/project/model';
import { printable } from '../../simulator/support/format';
import { pathKey } from '../../simulator/support/paths';
import { offerRestart, onAdapterEvent, request } from '../support/adapter-events';
import { plain } from '../support/plain-text';
import { cmakeSelection } from './cmake-tools';

const ALLOWED = 'hartbeat.allowedBuilds';
const CHOSEN = 'hartbeat.chosenTargets';

interface Chosen extends Choice {
  readonly name: string;
}

export function registerBuildQuestions(state: vscode.Memento): vscode.Disposable {
  const answer = (question: Question): Promise<unknown> => {
    if (question.kind === 'allow') return allow(question, state);
    return question.kind === 'choose' ? choose(question, state) : cmakeSelection(question.folder);
  };
  return vscode.Disposable.from(
    onAdapterEvent('hartbeat.question', async (question, session) =>
      request(session, 'hartbeat.answer', { id: question.id, answer: await answer(question) }),
    ),
    vscode.commands.registerCommand('hartbeat.chooseTarget', () => chooseAgain(state)),
  );
}

async function allow({ folder, key, commands }: Consent, state: vscode.Memento): Promise<true | undefined> {
  const entry = JSON.stringify([pathKey(folder), key]);
  if (state.get<string[]>(ALLOWED, []).includes(entry)) return true;
  const detail = `${commands.map(printable).join('\n')}\n\nIt runs in ${printable(folder)}, now and at each start.`;
  const answer = await vscode.window.showInformationMessage(
    `Build the firmware with ${commands.length > 1 ? 'these commands' : 'this command'}?`,
    { modal: true, detail: plainLines(detail) },
    'Build',
  );
  if (!answer) return undefined;
  await state.update(ALLOWED, [...state.get<string[]>(ALLOWED, []), entry]);
  return true;
}

function plainLines(text: string): string {
  return text.split('\n').map(plain).join('\n');
}

/** An answer holds for as long as it is among the options. The latest comes last. */
async function choose(choice: Choice, state: vscode.Memento): Promise<string | undefined> {
  const earlier = state.get<Chosen[]>(CHOSEN, []).findLast((each) => isAnswerTo(each, choice));
  return keep(choice, earlier?.name ?? (await pick(choice)), state);
}

async function chooseAgain(state: vscode.Memento): Promise<void> {
  const last = state.get<Chosen[]>(CHOSEN, []).at(-1);
  if (!last) {
    void vscode.window.showInformationMessage('Hartbeat asks for a target when a source that you start is in several.');
    return;
  }
  if (await keep(last, await pick(last, last.name), state)) await offerRestart('target');
}

function isAnswerTo({ folder, name }: Chosen, choice: Choice): boolean {
  return pathKey(folder) === pathKey(choice.folder) && choice.options.some((option) => option.name === name);
}

async function keep(
  { folder, options }: Choice,
  name: string | undefined,
  state: vscode.Memento,
): Promise<string | undefined> {
  const others = state.get<Chosen[]>(CHOSEN, []).filter((each) => !isAnswerTo(each, { folder, options }));
  if (name !== undefined) await state.update(CHOSEN, [...others, { folder, options, name }]);
  return name;
}

async function pick({ options }: Choice, current?: string): Promise<string | undefined> {
  const items = options.map(({ name, detail }) => ({
    name,
    label: plain(name),
    detail: detail && plain(detail),
    description: name === current ? 'current' : undefined,
  }));
  const placeHolder = 'Which should Hartbeat run? "Hartbeat: Choose Target" changes it later.';
  // The debug view may take the focus while this is open.
  return (await vscode.window.showQuickPick(items, { placeHolder, ignoreFocusOut: true }))?.name;
}
