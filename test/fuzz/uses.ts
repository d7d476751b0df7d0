/** Does with a fuzzed input what the debugger, the profiler, the disassembler and the language server would. */

import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Breakpoints } from '../../debug-adapter/breakpoints';
import { Debuggee } from '../../debug-adapter/debuggee';
import { launch } from '../../debug-adapter/launch';
import { checkedLaunch, isPoint, programIn, settingsIn } from '../../debug-adapter/launch-arguments';
import { disassemble } from '../../debug-adapter/memory';
import { completeDescription } from '../../language-server/coredsl/completion';
import { Descriptions } from '../../language-server/coredsl/descriptions';
import { descriptionDiagnostics } from '../../language-server/coredsl/diagnostics';
import { DescriptionDocument } from '../../language-server/coredsl/document';
import { descriptionHover } from '../../language-server/coredsl/hover';
import { descriptionReferences, descriptionSymbols } from '../../language-server/coredsl/navigation';
import { complete } from '../../language-server/features/completion';
import { diagnosticsOf } from '../../language-server/features/diagnostics';
import { format } from '../../language-server/features/formatting';
import { hover } from '../../language-server/features/hover';
import { definition, references } from '../../language-server/features/navigation';
import { semanticTokens } from '../../language-server/features/semantic-tokens';
import { signatureHelp } from '../../language-server/features/signatures';
import { documentSymbols, foldingRanges } from '../../language-server/features/structure';
import { Document } from '../../language-server/source/document';
import { Workspace } from '../../language-server/source/workspace';
import { coverageOf, explainStop, formatProfile, InputError, Profiler, Sources, settingsFor } from '../../simulator';
import { listProgram } from '../../simulator/assembler';
import { pipelineAround, placeOnFunction, stepLine, stepOut } from '../../simulator/debug';
import { MalformedError } from '../../simulator/firmware/reader';
import { instructionSetWith } from '../../simulator/isa/custom/extend';
import { SOURCE_FILE } from '../../simulator/support/paths';
import { buildProgram } from '../../simulator/toolchain/build';
import { runStepsNow } from '../../simulator/toolchain/commands';
import { seeds } from '../support/random';

const same = (value) => value;
const CLIENT = {
  showsTypes: true,
  showsMemory: true,
  send() {},
  note() {},
  toLine: same,
  fromLine: same,
  toColumn: same,
  fromColumn: same,
  fromPath: same,
  toSource: (path) => ({ path }),
};

export function attempt(action, Tolerated = InputError) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof Tolerated)) throw error;
  }
}

/** The adapter also has words for damaged debug information. */
const request = (action) => attempt(action, MalformedError);

export function list(firmware) {
  let count = 0;
  for (const _ of listProgram(firmware, instructionSetWith('rv32imac'), 0x80000000)) if (++count > 3000) break;
}

export function profile(machine, random) {
  const sources = new Sources({ program: machine.programs[0].file });
  const optionalRegions = [{ name: 'main', where: 'main' }];
  const profiler = new Profiler(machine, { sources, optionalRegions, memory: random.below(4) === 0 });
  machine.closeInput();
  const stop = machine.run({ maxCycles: 10_000 });
  explainStop(machine, stop);
  const result = profiler.report(stop);
  const coverage = () => coverageOf(machine, result, sources);
  formatProfile(random.pick(['table', 'json', 'folded', 'cpuprofile', 'lcov']), result, { sources, coverage });
}

/** The adapter's build, but at once and with no project, since the fuzzer's targets cannot wait. */
function makeNow(configuration) {
  if (isPoint(configuration)) return undefined;
  const program = programIn(configuration);
  const made = { program, settingsFrom: program, settings: settingsFor(program, settingsIn(configuration)) };
  if (!SOURCE_FILE.test(program)) return made;
  const { firmware } = runStepsNow(buildProgram([program], made.settings));
  return { ...made, compiled: { firmware, startedAt: Date.now() } };
}

export function debuggeeFor(given) {
  const configuration = checkedLaunch(given);
  return new Debuggee(CLIENT, launch(configuration, CLIENT, makeNow(configuration)), new Breakpoints(CLIENT));
}

/** Opens a value a few levels deep. */
export function show(debuggee, { variablesReference }, depth = 3) {
  if (!variablesReference || depth === 0) return;
  const rows = request(() => debuggee.variables.variables({ variablesReference, start: 0, count: 20 })) ?? [];
  for (const row of rows.slice(0, 20)) show(debuggee, row, depth - 1);
}

export function debug(debuggee, random) {
  const { target, threads, variables, peripherals, board } = debuggee;
  request(() => placeOnFunction(target.machine.programs[0], 'main'));
  for (const _ of seeds(3)) {
    target.debugger.history.run({ quantum: 1 + random.below(random.pick([60, 600, 6000])) });
    request(() => (random.below(2) ? stepLine(target.debugger, true) : stepOut(target.debugger)).next());
    threads.forget();
    for (const { id: threadId } of request(() => threads.list()) ?? []) {
      for (const { id: frameId } of request(() => threads.stackTrace({ threadId, levels: 3 }))?.stackFrames ?? []) {
        for (const scope of request(() => variables.scopes({ frameId })) ?? []) show(debuggee, scope);
      }
    }
  }
  request(() => disassemble(target, CLIENT, { memoryReference: `${target.machine.pc}`, instructionCount: 20 }));
  request(() => pipelineAround(target.debugger));
  for (const { name } of peripherals.list().slice(0, 40)) attempt(() => peripherals.registers(name));
  board.vcd();
}

export function edit(file, random) {
  const text = readFileSync(file, 'utf8');
  const workspace = new Workspace();
  workspace.update(pathToFileURL(file).href, text);
  const parts = [workspace.open(file), workspace, new Descriptions(workspace)];
  const offsets = seeds(12).map(() => random.below(text.length + 1));
  if (file.endsWith('.core_desc')) {
    const document = new DescriptionDocument(...parts);
    for (const feature of [descriptionDiagnostics, descriptionSymbols]) feature(document);
    for (const feature of [descriptionHover, completeDescription, descriptionReferences])
      for (const offset of offsets) feature(document, offset, true);
    return;
  }
  const document = new Document(...parts);
  for (const feature of [diagnosticsOf, semanticTokens]) feature(document);
  for (const feature of [documentSymbols, foldingRanges, format]) feature(document.outline, { tabSize: 8 });
  for (const feature of [hover, complete, signatureHelp, definition, references])
    for (const offset of offsets) feature(document, offset, true);
}
