/** The passes that take one function from predecoded instructions to a running module. */

import type { Clock } from '../../board/clock';
import type { Hart } from '../../hart/hart';
import type { TimingModel } from '../../timing/model';
import type { CallTracker } from '../calls/tracker';
import type { DirtyPages } from '../dirty-pages';
import type { Guards } from '../guards';
import type { Caches, Interpreter } from '../interpreter/interpreter';
import type { Predecoded } from '../predecoded';
import { placeCheckpoints } from './checkpoints';
import type { Callback } from './emit-calls';
import { emitRegion } from './emit-region';
import { explore } from './explore';
import { firstPositionOf } from './graph';
import { type HostFunctions, RegionModule } from './module';
import type { Region, Regions } from './regions';
import { structure } from './structure';
import type { Trace } from './trace';
import type { Counter, Workspace } from './workspace';

export interface TranslatorParts {
  readonly hart: Hart;
  readonly clock: Clock;
  readonly guards: Guards;
  readonly dirtyPages: DirtyPages | undefined;
  readonly timing: TimingModel;
  readonly caches: Caches;
  readonly interpreter: Interpreter;
  readonly allowsMisaligned: boolean;
  readonly isProfiled: boolean;
}

interface Surroundings extends TranslatorParts {
  readonly workspace: Workspace;
  readonly regions: Regions;
  readonly trace: Trace | undefined;
  readonly tracker: CallTracker | undefined;
  readonly host: HostFunctions;
  readonly usesSimd: boolean;
  /** The region's own, by number. Empty at first. */
  readonly callbacks: Callback[];
  /** An earlier translation lost a line from the instruction cache. */
  readonly hasLostLine: boolean;
}

export function translate(start: number, surroundings: Surroundings): Region {
  const { hart, interpreter, timing, workspace, regions, host, isProfiled } = surroundings;
  const exploration = explore(start, interpreter.code, timing);
  const ownInstructions = new Set(
    [...exploration.ownBlocks].flatMap((block) => firstPositionOf(block)?.instruction ?? []),
  );
  const cache = surroundings.caches.instructions;
  const isAbsent = ({ home, address, size }: Predecoded): boolean =>
    !home || !cache?.holds(home, address) || !cache.holds(home, address + size - 1);
  const checksLines = cache !== undefined && (surroundings.hasLostLine || [...exploration.instructions].some(isAbsent));
  const checkpoints = placeCheckpoints(exploration);
  const items = structure(checkpoints.blocks, [exploration.called, ...checkpoints.entries]);

  const callees: number[] = [];
  const outcomes: number[] = [];
  const counters: Counter[] = [];
  const body = emitRegion(items, checkpoints, {
    ...surroundings,
    start,
    checksLines,
    addSite: (site) => outcomes[outcomes.push(regions.addSite(site, start)) - 1],
    addCounter: isProfiled
      ? (charges) => counters[counters.push(workspace.createCounter(charges)) - 1].offset
      : undefined,
    addCallback: (callback) => surroundings.callbacks.push(callback) - 1,
    addCallee: (callee) => (callees.includes(callee) ? callees.indexOf(callee) : callees.push(callee) - 1),
  });

  const module = new RegionModule(body, callees, hart.linear, workspace.fuelOffset, host);
  const { instructions } = exploration;
  const region: Region = {
    start,
    module,
    checksLines,
    instructions,
    ownInstructions,
    entries: new Map(),
    callees,
    outcomes,
    counters,
    misses: 0,
  };
  for (const block of checkpoints.entries) {
    const position = firstPositionOf(block);
    const reach = checkpoints.reach.get(block) as number;
    if (!position) continue;
    const others = region.entries.get(position.instruction) ?? [];
    region.entries.set(position.instruction, [...others, { region, label: block.id, state: position.state, reach }]);
  }
  return region;
}
