/** The Profile view's page. In the editor its data comes in messages; saved as a file, the page holds it. */

import { type FullProfile, profileOfHart } from '../../../simulator/profile/model';
import type { PageData } from '../../../simulator/profile/page-data';
import { cyclesPerInstruction, describeExtent, describeMachine, describeStale } from '../../../simulator/profile/words';
import { baseName } from '../../../simulator/support/file-name';
import { counted, duration, grouped, joules, percent } from '../../../simulator/support/format';
import { html } from '../elements';
import { KIND_NAMES, legend } from '../kinds';
import type { FromProfile, ToProfile } from '../messages';
import { comparisonSection } from './comparison';
import { customSection } from './custom';
import { deviceSection } from './devices';
import { energySection } from './energy';
import { codeSections } from './functions';
import { type ChooseHart, hartChoice, hartSection } from './harts';
import { memorySection } from './memory';
import { type Actions, button, type Content, figure, kindsOf, stallBar } from './parts';
import { interruptSection, regionSection } from './regions';
import { sourceViewer } from './source';

declare function acquireVsCodeApi(): { postMessage(message: FromProfile): void };

const main = html('main');
const stale = html('p', { class: 'notice', role: 'status', hidden: true });
/** The whole, or that of the hart that is chosen. */
let shownProfile: FullProfile | undefined;

function summaryOf(profile: FullProfile, choice: Content, { send }: Actions): Content[] {
  const { program, cycles, seconds, instructions, stalls, ending, tlb, harts, energy } = profile;
  const commands = [
    ['Run again', 'again'],
    ['Run for…', 'span'],
    ['Compare…', 'compare'],
    ['Export…', 'export'],
  ] as const;
  const tools = send ? commands.map(([text, kind]) => button(text, () => send({ kind }))) : [];
  const extent = describeExtent(profile);
  const tone = { crash: 'notice failure', span: 'quiet' }[ending?.kind as string] ?? (ending ? 'notice' : 'quiet');
  const kinds = kindsOf(instructions, stalls);
  return [
    html(
      'header',
      {},
      html('h1', { title: program }, baseName(program)),
      html(
        'span',
        { class: 'quiet grow' },
        `${profile.optimization ? `${profile.optimization}, ` : ''}on ${describeMachine(profile)}`,
      ),
      html('div', { class: 'tools' }, choice, ...tools),
    ),
    stale,
    extent ? html('p', { class: tone, role: ending?.kind === 'crash' ? 'alert' : 'note' }, extent) : '',
    html(
      'dl',
      { class: 'totals' },
      figure(harts ? 'Cycles of all harts' : 'Cycles', grouped(cycles)),
      figure('Time', duration(seconds)),
      figure('Instructions', grouped(instructions)),
      figure('Cycles per instruction', cyclesPerInstruction(cycles, instructions, stalls)),
      ...(energy ? [figure('Energy (estimate)', joules(energy.picojoules), 'at the prices below')] : []),
      ...(tlb
        ? [
            figure(
              'TLB misses',
              grouped(tlb.fetch + tlb.data),
              `${grouped(tlb.fetch)} fetch, ${grouped(tlb.data)} data`,
            ),
            figure('Cycles of TLB misses', grouped(stalls.tlbMiss), counted(tlb.walks, 'walk')),
          ]
        : []),
    ),
    stallBar(instructions, stalls),
    legend(kinds.map(([kind, part]) => [kind, `${KIND_NAMES[kind]} ${percent(part, cycles)}`])),
  ];
}

function show(data: PageData, given: Actions, hart?: number): void {
  const actions = { ...given, shownHart: hart };
  const { comparison } = data;
  const profile = data.profile && profileOfHart(data.profile, hart);
  shownProfile = profile;
  const compared = comparison ? [comparisonSection(comparison, profile, actions)] : [];
  if (!profile) {
    main.replaceChildren(...compared);
    return;
  }
  const choose: ChooseHart = (chosen) => {
    show(data, actions, chosen);
    main.querySelector('select')?.focus();
  };
  const count = data.profile?.harts?.length;
  const { regions, interrupts, custom, memory, harts, energy, devices = [] } = profile;
  const ofMemory = memorySection(profile, actions);
  const [flame, functions, lines] = codeSections(profile, actions);
  main.replaceChildren(
    ...summaryOf(profile, count ? hartChoice(count, hart, choose) : '', actions),
    ...compared,
    harts ? hartSection(harts, choose) : '',
    regions.length > 0 ? regionSection(regions, actions) : '',
    ...devices.map(({ name }) => deviceSection(profile, name)),
    energy ? energySection(profile, energy, actions) : '',
    memory ? ofMemory : '',
    flame,
    functions,
    custom ? customSection(custom, profile.cycles - profile.stalls.sleep, actions) : '',
    interrupts.length > 0 ? interruptSection(interrupts, actions) : '',
    lines,
    memory ? '' : ofMemory,
  );
  window.scrollTo(0, 0);
}

document.body.append(main);
const held: PageData | null = JSON.parse(document.getElementById('data')?.textContent ?? 'null');
if (held) {
  document.body.classList.add('standalone');
  show(held, { open: sourceViewer(() => shownProfile, held.sources), send: undefined });
} else {
  const vscode = acquireVsCodeApi();
  const send = (message: FromProfile): void => vscode.postMessage(message);
  const actions: Actions = {
    send,
    open: ({ file, line = 1 }) => file !== undefined && send({ kind: 'open', file, line }),
  };
  window.addEventListener('message', ({ data: message }: MessageEvent<ToProfile>) => {
    const files = message.kind === 'stale' ? message.files : [];
    stale.hidden = files.length === 0;
    stale.textContent = describeStale(files);
    if (message.kind === 'show') show(message.data, actions);
  });
  send({ kind: 'ready' });
}
