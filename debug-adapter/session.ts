/** The debug adapter: a table from requests to the objects that serve them. */

import { DebugSession, Event, Response } from '@vscode/debugadapter';
import type { DebugProtocol } from '@vscode/debugprotocol';
import { baseName, explainStop, InputError, type Motion, stepInstruction, stepLine, stepOut } from '../simulator';
import { Breakpoints } from './breakpoints';
import { type Client, THREAD_ID } from './client';
import { Execution } from './execution';
import { Inspection } from './inspection';
import { type LaunchArguments, launch, type Target } from './launch';

const CAPABILITIES: DebugProtocol.Capabilities = {
  supportsConfigurationDoneRequest: true,
  supportsEvaluateForHovers: true,
  supportsExceptionInfoRequest: true,
  supportsSteppingGranularity: true,
  supportsTerminateRequest: true,
};

interface Launched {
  readonly target: Target;
  readonly execution: Execution;
  readonly inspection: Inspection;
}

class Session extends DebugSession {
  private readonly client: Client = {
    send: (event, body) => this.sendEvent(new Event(event, body)),
    toLine: (line) => this.convertDebuggerLineToClient(line),
    fromLine: (line) => this.convertClientLineToDebugger(line),
    toSource: (path) => ({ name: baseName(path), path: this.convertDebuggerPathToClient(path) }),
    fromPath: (path) => this.convertClientPathToDebugger(path),
  };
  private readonly breakpoints = new Breakpoints(this.client);
  private launched: Launched | undefined;
  private isConfigured = false;

  /** Each gives the body of its response, or throws. */
  private readonly requests: Record<string, (request: never) => unknown> = {
    launch: (request: LaunchArguments) => this.launch(request),
    configurationDone: () => this.configurationDone(),
    terminate: () => this.launched?.execution.terminate(),
    disconnect: () => this.disconnect(),
    setBreakpoints: (request: DebugProtocol.SetBreakpointsArguments) => ({
      breakpoints: this.breakpoints.set(request),
    }),
    setExceptionBreakpoints: () => ({}),
    continue: () => this.resume(this.program.target.debugger.continue()),
    next: (request: DebugProtocol.NextArguments) => this.step(request, false),
    stepIn: (request: DebugProtocol.StepInArguments) => this.step(request, true),
    stepOut: () => this.resume(stepOut(this.program.target.debugger)),
    pause: () => this.program.execution.pause(),
    threads: () => ({ threads: [{ id: THREAD_ID, name: 'Hart 0' }] }),
    stackTrace: (request: DebugProtocol.StackTraceArguments) => this.program.inspection.stackTrace(request),
    scopes: () => ({ scopes: this.program.inspection.scopes() }),
    variables: (request: DebugProtocol.VariablesArguments) => ({
      variables: this.program.inspection.variables(request),
    }),
    evaluate: ({ expression }: DebugProtocol.EvaluateArguments) => ({
      result: this.program.inspection.evaluate(expression),
      variablesReference: 0,
    }),
    exceptionInfo: () => this.exceptionInfo(),
    source: ({ source }: DebugProtocol.SourceArguments) => {
      throw new InputError(
        `${source?.path} was not found. Map its folder with "sourceMap" in the launch configuration.`,
      );
    },
  };

  constructor() {
    super();
    this.setDebuggerLinesStartAt1(true);
    this.setDebuggerColumnsStartAt1(true);
  }

  protected override initializeRequest(response: DebugProtocol.InitializeResponse): void {
    this.sendResponse({ ...response, body: CAPABILITIES });
    this.client.send('initialized', undefined);
  }

  protected override dispatchRequest(request: DebugProtocol.Request): void {
    const { command } = request;
    if (command === 'initialize') {
      // The protocol's default, which the base class does not apply.
      super.dispatchRequest({ ...request, arguments: { pathFormat: 'path', ...request.arguments } });
      return;
    }
    const response: DebugProtocol.Response = new Response(request);
    try {
      if (!Object.hasOwn(this.requests, command)) throw new InputError(`the request "${command}" is not supported`);
      response.body = this.requests[command]((request.arguments ?? {}) as never);
    } catch (error) {
      response.success = false;
      response.message = error instanceof InputError ? error.message : `internal error: ${String(error)}`;
      // The text goes in as a variable, so that braces in a file's name are not taken for one.
      response.body = {
        error: { id: 1, format: '{_text}', variables: { _text: response.message }, showUser: command === 'launch' },
      };
    }
    this.sendResponse(response);
  }

  private get program(): Launched {
    if (!this.launched) throw new InputError('no program has been launched');
    return this.launched;
  }

  private launch(request: LaunchArguments): void {
    if (this.launched) throw new InputError('a program has already been launched');
    const target = launch(request, (warning) => this.program.execution.note(`warning: ${warning}`, 'console'));
    const execution = new Execution(this.client, target, this.breakpoints);
    this.launched = { target, execution, inspection: new Inspection(this.client, target) };
    this.breakpoints.attach(target);
    if (this.isConfigured) execution.start();
  }

  private configurationDone(): void {
    if (!this.isConfigured) this.launched?.execution.start();
    this.isConfigured = true;
  }

  private disconnect(): void {
    this.launched?.execution.terminate();
    setImmediate(() => this.shutdown());
  }

  private step({ granularity }: DebugProtocol.NextArguments, entersCalls: boolean): object {
    return this.resume(
      (granularity === 'instruction' ? stepInstruction : stepLine)(this.program.target.debugger, entersCalls),
    );
  }

  private resume(motion: Motion): DebugProtocol.ContinueResponse['body'] {
    this.program.execution.resume(motion);
    return { allThreadsContinued: true };
  }

  private exceptionInfo(): DebugProtocol.ExceptionInfoResponse['body'] {
    const { target, execution } = this.program;
    const { fault } = execution;
    if (!fault || fault.reason === 'step') throw new InputError('the program has not stopped at an exception');
    return { exceptionId: fault.reason, description: explainStop(target.machine, fault), breakMode: 'unhandled' };
  }
}

export function serveOnStandardStreams(): void {
  const session = new Session();
  process.on('SIGTERM', () => session.shutdown());
  process.stdin.on('end', () => session.shutdown());
  session.start(process.stdin, process.stdout);
}
