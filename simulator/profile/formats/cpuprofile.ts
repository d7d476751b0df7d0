/** The `Profiler.Profile` of the Chrome DevTools Protocol. A microsecond in it stands for a cycle. */

import { pathToFileURL } from 'node:url';
import { type FullProfile, nameOfStack, type Placed } from '../model';

/** `pathOf` gives where a source file is on this machine. */
export function formatCpuProfile(profile: FullProfile, pathOf: (file: string) => string | undefined): string {
  const nodeOf = (id: number, functionName: string, hitCount: number, { file, line = 0 }: Placed) => {
    const path = file && pathOf(file);
    const url = path ? pathToFileURL(path).href : (file ?? '');
    const callFrame = { functionName, scriptId: '0', url, lineNumber: line - 1, columnNumber: line > 0 ? 0 : -1 };
    return { id, callFrame, hitCount, children: [] as number[] };
  };
  const nodes = [nodeOf(1, '(root)', 0, {})];
  const samples: number[] = [];
  const timeDeltas: number[] = [];
  for (const stack of profile.stacks) {
    const id = nodes.length + 1;
    const place = typeof stack.function === 'number' ? profile.functions[stack.function] : {};
    nodes.push(nodeOf(id, nameOfStack(profile, stack), stack.self, place));
    nodes[stack.parent + 1].children.push(id);
    if (stack.self === 0) continue;
    // Some viewers give a sample the time before it, and some the time after. A sample at each end suits both.
    samples.push(id, id);
    timeDeltas.push(0, stack.self);
  }
  return `${JSON.stringify({ nodes, startTime: 0, endTime: profile.cycles, samples, timeDeltas })}\n`;
}
