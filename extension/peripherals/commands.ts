/** The commands of the Peripherals view: editing a register or a field, and breaking on access. */

import * as vscode from 'vscode';
import type { AccessType, RegisterPlace } from '../../debug-adapter/peripheral-rows';
import { grouped } from '../../simulator/support/format';
import { activeSession, request } from '../support/adapter-events';
import { plain } from '../support/plain-text';
import { ACCESS_WORDS, actsOnOne, type FieldNode, fullName, type RegisterNode } from './items';
import { fieldIn, formatBits, meaningOf, parseBits } from './register-text';

type ValueNode = RegisterNode | FieldNode;

/** What the commands need of the view. */
interface View {
  readonly onBreakpointsChanged: () => void;
  /** Keeps the rows as they are while a prompt about one of them is open. */
  readonly holdDuring: <Answer>(node: ValueNode, prompt: () => Promise<Answer>) => Promise<Answer>;
}

export function registerPeripheralCommands({ onBreakpointsChanged, holdDuring }: View): vscode.Disposable {
  const setBreakpoint = async (node: RegisterNode, accessType: AccessType | undefined): Promise<void> => {
    await request(node.parent.session, 'hartbeat.breakOnRegister', { ...placeOf(node), accessType });
    onBreakpointsChanged();
  };
  return vscode.Disposable.from(
    registerRowCommand('hartbeat.editRegister', async (node: ValueNode) => {
      const value = await holdDuring(node, () => (node.kind === 'field' ? chooseValue(node) : typeValue(node)));
      if (value !== undefined) await write(node, value);
    }),
    registerRowCommand('hartbeat.copyRegister', (node: ValueNode) =>
      vscode.env.clipboard.writeText(formatBits(numberIn(node), widthOf(node))),
    ),
    registerRowCommand('hartbeat.breakOnRegister', async (node: RegisterNode) => {
      const accessType = await holdDuring(node, () => chooseAccess(node));
      if (accessType) await setBreakpoint(node, accessType);
    }),
    registerRowCommand('hartbeat.removeRegisterBreakpoint', (node: RegisterNode) => setBreakpoint(node, undefined)),
    vscode.commands.registerCommand('hartbeat.removeRegisterBreakpoints', async () => {
      const session = activeSession();
      if (session) await request(session, 'hartbeat.removeRegisterBreakpoints', {});
      onBreakpointsChanged();
    }),
  );
}

/** VS Code gives no node for a row that it is just drawing again, such as a field of a register that has changed. */
function registerRowCommand<Row>(name: string, act: (node: Row) => Thenable<void>): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (node?: Row) => {
    if (node) return act(node);
    void vscode.window.showWarningMessage('Hartbeat: the row just changed. Try again, or pause first.');
  });
}

function placeOf({ parent, index }: RegisterNode): RegisterPlace {
  return { peripheral: parent.index, register: index };
}

function numberIn(node: ValueNode): number {
  return node.kind === 'field' ? fieldIn(node.parent.row.value, node.row) : node.row.value;
}

function widthOf(node: ValueNode): number {
  return node.kind === 'field' ? node.row.width : 8 * node.row.size;
}

async function chooseAccess(node: RegisterNode): Promise<AccessType | undefined> {
  const items = (Object.keys(ACCESS_WORDS) as AccessType[]).map((accessType) => ({
    label: `Break on ${ACCESS_WORDS[accessType]}`,
    accessType,
  }));
  return (await vscode.window.showQuickPick(items, { title: plain(fullName(node)) }))?.accessType;
}

async function write(node: ValueNode, value: number): Promise<void> {
  const [register, field] = node.kind === 'field' ? [node.parent, node.index] : [node, undefined];
  await request(register.parent.session, 'hartbeat.writeRegister', { ...placeOf(register), field, value });
}

/** From the field's named values, or from 0 and 1 for a single bit. */
async function chooseValue(node: FieldNode): Promise<number | undefined> {
  const { width, description, writeValues } = node.row;
  const values = writeValues ?? node.row.values ?? [];
  const named = values.filter(({ mask, value }) => mask !== 0 && value < 2 ** width).map(({ value }) => value);
  const offered = width === 1 ? [0, 1] : [...new Set(named)];
  if (offered.length === 0) return typeValue(node);
  const items = offered.map((value): vscode.QuickPickItem & { value?: number } => {
    const meaning = meaningOf(value, { ...node.row, values });
    const notes = [
      meaning?.name && formatBits(value, width),
      value === numberIn(node) && 'current',
      actsOnOne(node) && (value === 0 ? 'leaves it as it is' : 'acts on it'),
    ];
    return {
      label: plain(meaning?.name || formatBits(value, width)),
      description: notes.filter(Boolean).join(' · '),
      detail: plain(meaning?.description),
      value,
    };
  });
  if (offered.length < 2 ** width) items.push({ label: 'Another value…', alwaysShow: true });
  const chosen = await vscode.window.showQuickPick(items, {
    title: plain(fullName(node)),
    placeHolder: plain(description),
    matchOnDescription: true,
  });
  return chosen && (chosen.value ?? typeValue(node));
}

async function typeValue(node: ValueNode): Promise<number | undefined> {
  const width = widthOf(node);
  const range = `from 0 to ${grouped(2 ** width - 1)}, in decimal or with 0x or 0b`;
  const acts = node.kind === 'field' ? actsOnOne(node) : node.row.actsOnOne !== 0;
  const text = await vscode.window.showInputBox({
    title: plain(fullName(node)),
    prompt: `A number ${range}.${acts ? ' It has bits on which a written 1 acts, such as flags that it clears.' : ''}`,
    value: formatBits(numberIn(node), width),
    validateInput: (typed) => (parseBits(typed, width) === undefined ? `Give a number ${range}.` : undefined),
  });
  return parseBits(text ?? '', width);
}
