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
import { Breakpoints, EXCEPTION_FILTERS } from './breakpoints';
import type { Client } from './client';
import { Debuggee } from './debuggee';
import type { CustomRequests } from './events';
import { type LaunchArguments, launch } from './launch';
import { disassemble, readMemory } from './memory';

const CAPABILITIES: P.Capabilities = {
  completionTriggerCharacters: ['.', '>', '$'],
  exceptionBreakpointFilters: EXCEPTION_FILTERS,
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
  private readonly client: Client = {
    send: (event, body) => {
      if (body && 'output' in body) this.endsInNewline = body.output.endsWith('\n');
      this.sendEvent(new Event(event, body));
    },
    note: (text, category = 'console') =>
      this.client.send('output', {
        category,
        output: `${this.endsInNewline ? '' : '\n'}Hartbeat: ${printable(text)}\n`,
      }),
    toLine: (line) => this.convertDebuggerLineToClient(line),
    fromLine: (line) => this.convertClientLineToDebugger(line),
    fromColumn: (column) => this.convertClientColumnToDebugger(column),
    toSource: (path) => ({ name: baseName(path), path: this.convertDebuggerPathToClient(path) }),
    fromPath: (path) => this.convertClientPathToDebugger(path),
  };
  private readonly breakpoints = new Breakpoints(this.client);
  private launched: { readonly debuggee: Debuggee; readonly request: LaunchArguments } | undefined;
  private isConfigured = false;

  /** Each gives the body of its response, or throws. */
  private readonly requests: Record<string, (request: never) => unknown> = {
    launch: (request: LaunchArguments) => this.launch(request),
    restart: (request: { arguments?: LaunchArguments }) => this.restart(request.arguments),
    configurationDone: () => this.configurationDone(),
    terminate: () => this.launched?.debuggee.execution.terminate(),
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

  constructor() {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  protected override initializeRequest(response: P.InitializeResponse): void {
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
    try {
      if (!Object.hasOwn(this.requests, command)) throw new InputError(`the request "${command}" is not supported`);
      response.body = this.requests[command]((request.arguments ?? {}) as never);
    } catch (error) {
      response.success = false;
      response.message = this.messageFor(error);
      const showUser = command === 'launch' || command === 'restart';
      // The text goes in as a variable, so that braces in a file's name are not taken for one.
      response.body = { error: { id: 1, format: '{_text}', variables: { _text: response.message }, showUser } };
    }
    this.sendResponse(response);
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

  private launch(request: LaunchArguments): void {
    if (this.launched) throw new InputError('a program has already been launched');
    this.load(request, request.hex === true);
  }

  /** The file is read or built again. If that fails, the old run stays as it is. */
  private restart(request: LaunchArguments | undefined): void {
    const old = this.debuggee;
    const threadId = old.threads.runningId;
    this.load({ ...this.launched?.request, ...request }, old.variables.hex);
    old.execution.abandon();
    this.client.note('restarted');
    this.client.send('continued', { threadId, allThreadsContinued: true });
  }

  private load(request: LaunchArguments & { readonly realTime?: unknown }, hex: boolean): void {
    const debuggee = new Debuggee(this.client, launch(request, this.client), this.breakpoints);
    debuggee.variables.hex = hex;
    debuggee.board.setRealTime(this.launched?.debuggee.board.realTime ?? request.realTime ?? false);
    this.launched = { debuggee, request };
    this.breakpoints.attach(debuggee.target);
    if (this.isConfigured) debuggee.execution.start();
  }

  private configurationDone(): void {
    if (!this.isConfigured) this.launched?.debuggee.execution.start();
    this.isConfigured = true;
  }

  private disconnect(): void {
    this.launched?.debuggee.execution.terminate();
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

export function serveOnStandardStreams(): void {
  const session = new Session();
  process.on('SIGTERM', () => session.shutdown());
  process.stdin.on('end', () => session.shutdown());
  session.start(process.stdin, process.stdout);
}
