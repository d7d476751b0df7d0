/** Checks what a view sends before the extension acts on it. */

import type { FromBoard, FromPipeline, FromProfile, FromSweep } from '../webview/messages';

type Members = Readonly<Record<string, unknown>>;
type Checks<Message extends { kind: string }> = Readonly<Record<Message['kind'], (members: Members) => boolean>>;

const always = (): boolean => true;

export const isFromBoard = guardOf<FromBoard>({
  ready: always,
  export: always,
  drive: ({ pin, level }) => typeof pin === 'string' && (level === undefined || typeof level === 'boolean'),
  realTime: ({ isOn }) => typeof isOn === 'boolean',
  window: ({ seconds }) => typeof seconds === 'number' && seconds > 0 && seconds < Infinity,
});

export const isFromPipeline = guardOf<FromPipeline>({ ready: always, open: ({ row }) => isCount(row) });

export const isFromProfile = guardOf<FromProfile>({
  ready: always,
  again: always,
  memory: always,
  span: always,
  compare: always,
  export: always,
  open: ({ file, line }) => typeof file === 'string' && isCount(line),
  debug: ({ cycle, hart = 0 }) => isCount(cycle) && isCount(hart),
});

export const isFromSweep = guardOf<FromSweep>({ ready: always, debug: ({ point }) => isCount(point) });

function guardOf<Message extends { kind: string }>(checks: Checks<Message>): (message: unknown) => message is Message {
  const byKind = new Map<unknown, (members: Members) => boolean>(Object.entries(checks));
  return (message): message is Message => {
    const members = (message ?? {}) as Members;
    return byKind.get(members.kind)?.(members) ?? false;
  };
}

function isCount(value: unknown): boolean {
  return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0;
}
