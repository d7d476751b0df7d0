/** The debug adapter: a table from requests to the objects that serve them. */

import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol as P } from '@vscode/debugprotocol';
import { baseName, InputError, printable } from '../simulator';
import {
  reverseContinue,
  stepBackInstruction,
  stepBackLine,
  stepInstruction,
  stepLine,
  stepOut,
} from '../simulator/debug';
import { MalformedError } from '../simulator/firmware/reader';
import { BuildError, CancelledError } from '../simulator/toolchain/commands';
import { Breakpoints, EXCEPTION_FILTERS } from './breakpoints';
import { BUILD_PROGRESS } from './build-protocol';
import { Building } from './building';
import type { Client } from './client';
import { Debuggee } from './debuggee';
import type { CustomRequests } from './events';
import { launch } from './launch';
import type { LaunchArguments } from './launch-arguments';
import { buildFor } from './launch-build';
import { disassemble, readMemory } from './memory';

const CAPABILITIES: P.Capabilities = {
  completionTriggerCharacters: ['.', '>', '$'],
  exceptionBreakpointFilters: EXCEPTION_FILTERS,
  supportsCancelRequest: true,
  supportsCompletionsRequest: true,
  supportsConditionalBreakpoints: true,
  supportsConfigurationDoneRequest: true,
  supportsDataBreakpointBytes: true,
  supportsDataBreakpoints: true,
  supportsDelayedStackTraceLoading: true,
  supportsDisassembleRequest: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsFunctionBreakpoints: true,
  supportsHitConditionalBreakpoints: true,
  supportsInstructionBreakpoints: true,
  supportsLogPoints: true,
  supportsReadMemoryRequest: true,
  supportsRestartRequest: true,
  supportsSetExpression: true,
  supportsSetVariable: true,
  supportsStepBack: true,
  supportsSteppingGranularity: true,
  supportsTerminateRequest: true,
  supportsValueFormattingOptions: true,
  supportsWriteMemoryRequest: true,
};

class Session extends DebugSession {
  private endsInNewline = true;
  private readonly client: Client & { isOurEditor: boolean; showsProgress: boolean } = {
    isOurEditor: false,
    showsProgress: false,
    send: (event, body) => {
      if (body && 'output' in body) this.endsInNewline = body.output.endsWith('\n');
      this.sendEvent(new Event(event, body));
    },
    note: (text, category = 'console') =>
      this.client.send('output', {
        category,
        output: `${this.endsInNewline ? '' : '\n'}Hartbeat: ${printable(text)}\n`,
      }),
    notify: (severity, text) => {
      this.client.note(`${severity}: ${text}`, severity === 'error' ? 'stderr' : 'console');
      this.client.send('hartbeat.notice', { severity, text: printable(text) });
    },
    toLine: (line) => this.convertDebuggerLineToClient(line),
    fromLine: (line) => this.convertClientLineToDebugger(line),
    fromColumn: (column) => this.convertClientColumnToDebugger(column),
    toSource: (path) => ({ name: baseName(path), path: this.convertDebuggerPathToClient(path) }),
    fromPath: (path) => this.convertClientPathToDebugger(path),
  };
  private readonly breakpoints = new Breakpoints(this.client);
  private launched: { readonly debuggee: Debuggee; readonly request: LaunchArguments } | undefined;
  private isConfigured = false;
  private isVsCode = false;
  /** The launch or restart that is under way, with the number of its request. */
  private loading: { readonly building: Building; readonly seq: number; readonly done: Promise<unknown> } | undefined;

  /** Each gives the body of its response, now or later, or throws. */
  private readonly requests: Record<string, (request: never, seq: number) => unknown> = {
    launch: (request: LaunchArguments, seq) => this.launch(request, seq),
    restart: (request: { arguments?: LaunchArguments }, seq) => this.restart(request.arguments, seq),
    configurationDone: () => this.configurationDone(),
    cancel: (request: P.CancelArguments) => this.cancel(request),
    terminate: () => this.terminate(),
    disconnect: () => this.disconnect(),

    setBreakpoints: (request: P.SetBreakpointsArguments) => ({ breakpoints: this.breakpoints.setInSource(request) }),
    setFunctionBreakpoints: (request: P.SetFunctionBreakpointsArguments) => ({
      breakpoints: this.breakpoints.setOnFunctions(request),
    }),
    setInstructionBreakpoints: (request: P.SetInstructionBreakpointsArguments) => ({
      breakpoints: this.breakpoints.setOnInstructions(request),
    }),
    setDataBreakpoints: (request: P.SetDataBreakpointsArguments) => ({
      breakpoints: this.breakpoints.setOnData(request),
    }),
    setExceptionBreakpoints: (request: P.SetExceptionBreakpointsArguments) => ({
      breakpoints: this.breakpoints.setFilters(request),
    }),
    dataBreakpointInfo: (request: P.DataBreakpointInfoArguments) => this.debuggee.variables.dataBreakpointInfo(request),

    continue: () => this.debuggee.move((session) => session.continue()),
    next: (request: P.NextArguments) => this.step(request, false),
    stepIn: (request: P.StepInArguments) => this.step(request, true),
    stepOut: ({ threadId }: P.StepOutArguments) => this.debuggee.move(stepOut, false, threadId),
    stepBack: ({ granularity, threadId }: P.StepBackArguments) =>
      this.debuggee.move(granularity === 'instruction' ? stepBackInstruction : stepBackLine, true, threadId),
    reverseContinue: () => this.debuggee.move(reverseContinue, true),
    pause: () => this.debuggee.execution.interrupt(),

    threads: () => ({ threads: this.launched?.debuggee.threads.list() ?? [] }),
    stackTrace: (request: P.StackTraceArguments) => this.debuggee.threads.stackTrace(request),
    scopes: (request: P.ScopesArguments) => ({ scopes: this.debuggee.variables.scopes(request) }),
    variables: (request: P.VariablesArguments) => ({ variables: this.debuggee.variables.variables(request) }),
    evaluate: (request: P.EvaluateArguments) => this.debuggee.variables.evaluate(request),
    completions: (request: P.CompletionsArguments) => ({ targets: this.debuggee.variables.completions(request) }),
    setVariable: (request: P.SetVariableArguments) => this.debuggee.variables.setVariable(request),
    setExpression: (request: P.SetExpressionArguments) => this.debuggee.variables.setExpression(request),
    readMemory: (request: P.ReadMemoryArguments) => readMemory(this.debuggee.target, request),
    writeMemory: (request: P.WriteMemoryArguments) => this.debuggee.writeMemory(request),
    disassemble: (request: P.DisassembleArguments) => ({
      instructions: disassemble(this.debuggee.target, this.client, request),
    }),
    exceptionInfo: () => this.debuggee.exceptionInfo(),
    source: ({ source }: P.SourceArguments) => {
      throw new InputError(
        `${source?.path} was not found. Map its folder with "sourceMap" in the launch configuration.`,
      );
    },

    'hartbeat.answer': ({ id, answer }: CustomRequests['hartbeat.answer']) => this.loading?.building.answer(id, answer),

    'hartbeat.board': ({ window }: CustomRequests['hartbeat.board']) => this.debuggee.board.state(window),
    'hartbeat.drivePin': ({ pin, level }: CustomRequests['hartbeat.drivePin']) =>
      this.debuggee.board.drivePin(pin, level),
    'hartbeat.setRealTime': ({ realTime }: CustomRequests['hartbeat.setRealTime']) =>
      this.debuggee.board.setRealTime(realTime),
    'hartbeat.vcd': () => ({ vcd: this.debuggee.board.vcd() }),

    'hartbeat.peripherals': () => ({ peripherals: this.debuggee.peripherals.list() }),
    'hartbeat.registers': ({ peripheral }: CustomRequests['hartbeat.registers']) => ({
      registers: this.debuggee.peripherals.registers(peripheral),
    }),
    'hartbeat.registerValues': ({ peripheral }: CustomRequests['hartbeat.registerValues']) => ({
      values: this.debuggee.peripherals.values(peripheral),
    }),
    'hartbeat.writeRegister': (request: CustomRequests['hartbeat.writeRegister']) =>
      this.debuggee.peripherals.write(request),
    'hartbeat.breakOnRegister': (request: CustomRequests['hartbeat.breakOnRegister']) =>
      this.debuggee.peripherals.breakOn(request),
    'hartbeat.removeRegisterBreakpoints': () => this.breakpoints.removeFromRegisters(),

    'hartbeat.input': ({ text }: CustomRequests['hartbeat.input']) => this.debuggee.target.inputs.type(text),
    'hartbeat.pipeline': () => this.debuggee.pipeline(),
    'hartbeat.runToCycle': ({ cycle }: CustomRequests['hartbeat.runToCycle']) => this.debuggee.runToCycle(cycle),
    'hartbeat.setHex': ({ hex }: CustomRequests['hartbeat.setHex']) => this.debuggee.setHex(hex === true),
  };

  constructor(isOurEditor: boolean) {
    super();
    this.client.isOurEditor = isOurEditor;
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  protected override initializeRequest(response: P.InitializeResponse, request: P.InitializeRequestArguments): void {
    this.isVsCode = this.client.isOurEditor || request.clientID === 'vscode';
    this.client.showsProgress = request.supportsProgressReporting === true;
    this.sendResponse({ ...response, body: CAPABILITIES });
    this.client.send('initialized', undefined);
  }

  protected override dispatchRequest(request: P.Request): void {
    const { command } = request;
    if (command === 'initialize') {
      // The protocol's default, which the base class does not apply.
      super.dispatchRequest({ ...request, arguments: { pathFormat: 'path', ...request.arguments } });
      return;
    }
    const response: P.Response = new Response(request);
    const succeed = (body: unknown): void => this.sendResponse({ ...response, body });
    const fail = (error: unknown): void => this.sendResponse({ ...response, ...this.failureOf(command, error) });
    try {
      if (!Object.hasOwn(this.requests, command)) throw new InputError(`the request "${command}" is not supported`);
      const body = this.requests[command]((request.arguments ?? {}) as never, request.seq);
      if (body instanceof Promise) body.then(succeed, fail);
      else succeed(body);
    } catch (error) {
      fail(error);
    }
  }

  private failureOf(command: string, error: unknown): Partial<P.Response> {
    const message = this.messageFor(error);
    // A dialog would cover the squiggles, and offer to open launch.json.
    const isShownByUs = error instanceof BuildError && this.client.isOurEditor;
    if (isShownByUs) this.client.notify('error', message);
    const showUser =
      (command === 'launch' || command === 'restart') && !isShownByUs && !(error instanceof CancelledError);
    // The text goes in as a variable, so that braces in a file's name are not taken for one.
    return {
      success: false,
      message,
      body: { error: { id: 1, format: '{_text}', variables: { _text: message }, showUser } },
    };
  }

  private messageFor(error: unknown): string {
    if (error instanceof InputError) return error.message;
    if (!(error instanceof MalformedError)) return `internal error: ${String(error)}`;
    this.launched?.debuggee.target.debugger.program.warnOfDamage(error);
    return 'the debug information for this is damaged';
  }

  private get debuggee(): Debuggee {
    if (!this.launched) throw new InputError('no program has been launched');
    return this.launched.debuggee;
  }

  private async launch(request: LaunchArguments, seq: number): Promise<void> {
    if (this.launched || this.loading) throw new InputError('a program has already been launched');
    await this.load(request, seq);
  }

  /** The program is built or read again. If that fails, the old run stays as it is. */
  private async restart(request: LaunchArguments | undefined, seq: number): Promise<void> {
    try {
      const { execution } = this.debuggee;
      while (this.loading) {
        this.loading.building.cancel();
        await this.loading.done;
      }
      const release = execution.hold();
      await this.load({ ...this.launched?.request, ...request }, seq).finally(release);
    } catch (error) {
      // VS Code takes a failed restart for the end of the session, and stops listening to it, but leaves it open.
      if (!this.isVsCode) throw error;
      if (error instanceof CancelledError) this.client.note(`${error.reason}, so the program is as it was`);
      else if (this.launched)
        this.client.notify('error', `not restarted, so the old program is still loaded: ${this.messageFor(error)}`);
    }
  }

  private async load(request: LaunchArguments & { readonly realTime?: unknown }, seq: number): Promise<void> {
    const building = new Building(this.client);
    const built = buildFor(request, building).finally(() => {
      building.end();
      this.loading = undefined;
    });
    this.loading = { building, seq, done: built.catch(() => {}) };
    const made = await built;
    if (building.signal.aborted) throw new CancelledError();
    const target = launch(request, this.client, made);
    const old = this.launched?.debuggee;
    const debuggee = new Debuggee(this.client, target, this.breakpoints);
    debuggee.variables.hex = old?.variables.hex ?? request.hex === true;
    debuggee.board.setRealTime(old?.board.realTime ?? request.realTime ?? false);
    old?.execution.abandon();
    this.launched = { debuggee, request };
    const { settingsFrom, builtAt, outdated } = target;
    this.client.send('hartbeat.program', { settingsFrom, builtAt, outdated });
    if (old) this.client.note('restarted');
    this.breakpoints.attach(target);
    if (old) this.client.send('continued', { threadId: old.threads.runningId, allThreadsContinued: true });
    if (this.isConfigured) debuggee.execution.start();
  }

  private cancel({ requestId, progressId }: P.CancelArguments): void {
    if (progressId === BUILD_PROGRESS || requestId === this.loading?.seq) this.loading?.building.cancel();
  }

  private terminate(): void {
    this.loading?.building.cancel();
    if (this.launched) this.launched.debuggee.execution.terminate();
    else if (this.loading) this.client.send('terminated', undefined);
  }

  private configurationDone(): void {
    if (!this.isConfigured) this.launched?.debuggee.execution.start();
    this.isConfigured = true;
  }

  private disconnect(): void {
    this.terminate();
    setImmediate(() => this.shutdown());
  }

  private step({ granularity, threadId }: P.NextArguments, entersCalls: boolean): object {
    return this.debuggee.move(
      (session) => (granularity === 'instruction' ? stepInstruction : stepLine)(session, entersCalls),
      false,
      threadId,
    );
  }
}

export function serveOnStandardStreams(isOurEditor: boolean): void {
  const session = new Session(isOurEditor);
  process.on('SIGTERM', () => session.shutdown());
  process.stdin.on('end', () => session.shutdown());
  session.start(process.stdin, process.stdout);
}
