/** Drives `hartbeat dap` over the real protocol. */

import { spawn } from 'node:child_process';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { onTestFinished } from 'vitest';
import { HARTBEAT, lineOf } from './command';
import { fixture } from './run';

export class Adapter extends DebugClient {
  readonly process;
  readonly events = [];

  constructor(options = []) {
    super('node', HARTBEAT, 'hartbeat');
    this.process = spawn(process.execPath, [HARTBEAT, 'dap', ...options]);
    this.defaultTimeout = 30_000;
    this.connect(this.process.stdout, this.process.stdin);
    onTestFinished(() => void this.process.kill());
  }

  emit(name, event) {
    if (event?.type === 'event') this.events.push(event);
    return super.emit(name, event);
  }

  bodies(name) {
    return this.events.filter(({ event }) => event === name).map(({ body }) => body);
  }

  printed(category = 'stdout') {
    return this.bodies('output')
      .flatMap((body) => (body.category === category ? body.output : []))
      .join('');
  }

  async ask(command, request = {}) {
    return (await this.send(command, command === 'launch' ? request : { threadId: 1, ...request })).body;
  }

  /** Sends a request that resumes, and returns the body of the event that follows. */
  async go(command, request = {}, event = 'stopped') {
    const [{ body }] = await Promise.all([this.waitForEvent(event), this.ask(command, request)]);
    return body;
  }

  async frames(threadId = 1) {
    return (await this.ask('stackTrace', { threadId })).stackFrames;
  }

  async line() {
    return (await this.frames())[0].line;
  }

  async value(expression, request = {}) {
    return (await this.ask('evaluate', { expression, context: 'watch', ...request })).result;
  }

  async breakAt(path, breakpoints) {
    return (await this.ask('setBreakpoints', { source: { path }, breakpoints })).breakpoints;
  }
}

/** Launches a program, ready for `configurationDone`. `client` is the arguments of `initialize`. */
export async function launch(program, configuration = {}, client = undefined) {
  const adapter = new Adapter();
  await adapter.initializeRequest(client);
  await adapter.ask('launch', { program, ...configuration });
  return adapter;
}

/** Launches a fixture, and runs it to a breakpoint on a tagged line, which is then removed. */
export async function stopAt(name, tag, configuration = {}) {
  const source = fixture(`programs/${name}`);
  const adapter = await launch(source.replace(/\.\w+$/, '.elf'), configuration);
  const at = (other) => lineOf(source, other);
  await adapter.breakAt(source, [{ line: at(tag) }]);
  await adapter.go('configurationDone');
  await adapter.breakAt(source, []);
  return { adapter, source, at };
}
