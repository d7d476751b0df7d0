/** Answers the packets of one GDB (GDB manual, "GDB Remote Serial Protocol"). */

import { describeCost, explainStop, InputError } from '../simulator';
import {
  type Breakpoint,
  type DataBreakpoint,
  type Debugger,
  type DebugStop,
  LARGEST_WATCH,
  type Motion,
  reverseContinue,
  stepBackInstruction,
} from '../simulator/debug';
import { Exception } from '../simulator/hart/causes';
import { bytesOf, integerOf } from '../simulator/support/bytes';
import { LARGEST_PACKET, PacketChannel } from './packets';
import { PC, registerName, targetDescription } from './registers';

const FEATURES = `PacketSize=${LARGEST_PACKET.toString(16)};QStartNoAckMode+;qXfer:features:read+;vContSupported+;ReverseStep+;ReverseContinue+`;
const Signal = { interrupt: '02', illegal: '04', trap: '05', bus: '0a', segmentation: '0b' } as const;
const SIGNALS: Readonly<Record<number, string>> = {
  [Exception.illegalInstruction]: Signal.illegal,
  [Exception.misalignedFetch]: Signal.bus,
  [Exception.misalignedLoad]: Signal.bus,
  [Exception.misalignedStore]: Signal.bus,
  [Exception.fetchFault]: Signal.segmentation,
  [Exception.loadFault]: Signal.segmentation,
  [Exception.storeFault]: Signal.segmentation,
};
/** In milliseconds. */
const SLICE = 10;

export interface Connection {
  write(bytes: Buffer): void;
  /** GDB has detached or killed the program, or the program has exited with this status. */
  end(exitCode: number): void;
}

const toHex = (bytes: Uint8Array | string): string => Buffer.from(bytes).toString('hex');
const fromHex = (text: string): number => Number.parseInt(text, 16);

export class Stub {
  readonly channel: PacketChannel;
  private readonly breakpoints = new Map<string, Breakpoint>();
  private readonly watchpoints = new Map<string, DataBreakpoint>();
  private motion: Motion | undefined;
  private isBackwards = false;
  private lastStop: string = `S${Signal.trap}`;

  /** Each gives its reply, or nothing if that comes when the machine stops. */
  private readonly commands: [RegExp, (...parts: string[]) => string | undefined][] = [
    [/^qSupported/, () => FEATURES],
    [/^QStartNoAckMode$/, () => this.stopAcknowledging()],
    [
      /^qXfer:features:read:target\.xml:(\w+),(\w+)$/,
      (offset, length) => this.describe(fromHex(offset), fromHex(length)),
    ],
    [/^qAttached/, () => '1'],
    [/^qRcmd,(\w*)$/, (text) => this.monitor(Buffer.from(text, 'hex').toString().trim())],
    [/^[HT]/, () => 'OK'],
    [/^\?$/, () => this.lastStop],
    [/^g$/, () => Array.from({ length: PC + 1 }, (_, number) => this.readRegister(number)).join('')],
    [/^G((?:\w{8})+)$/, (values) => this.writeRegisters(0, values)],
    [/^p(\w+)$/, (number) => this.readRegister(fromHex(number))],
    [/^P(\w+)=(\w{8})$/, (number, value) => this.writeRegisters(fromHex(number), value)],
    [/^m(\w+),(\w+)$/, (address, size) => this.readMemory(fromHex(address), fromHex(size))],
    [/^M(\w+),\w+:(\w*)$/, (address, data) => this.writeMemory(fromHex(address), Buffer.from(data, 'hex'))],
    [/^X(\w+),\w+:(.*)$/s, (address, data) => this.writeMemory(fromHex(address), Buffer.from(data, 'latin1'))],
    [/^([Zz])([01]),(\w+),\w+/, (verb, type, address) => this.setBreakpoint(verb === 'Z', type, fromHex(address))],
    [
      /^([Zz])([234]),(\w+),(\w+)$/,
      (verb, type, address, size) => this.setWatchpoint(verb === 'Z', type, fromHex(address), fromHex(size)),
    ],
    [/^vCont\?$/, () => 'vCont;c;C;s;S'],
    [/^(?:vCont;)?[cC]/, () => this.resume(this.session.continue())],
    [/^(?:vCont;)?[sS]/, () => this.resume(this.session.advance())],
    [/^bc$/, () => this.resume(reverseContinue(this.session), true)],
    [/^bs$/, () => this.resume(stepBackInstruction(this.session), true)],
    [/^(?:D|k$|vKill)/, () => this.finish('OK', 0)],
  ];

  constructor(
    private readonly session: Debugger,
    private readonly connection: Connection,
  ) {
    this.channel = new PacketChannel((bytes) => connection.write(bytes), {
      packet: (text) => this.answer(text),
      interrupt: () => this.interrupt(),
    });
  }

  /** Whether the machine can be changed from outside, which it cannot in the middle of a search of its past. */
  get acceptsInput(): boolean {
    return !(this.motion && this.isBackwards);
  }

  private answer(text: string): void {
    const command = this.commands.find(([pattern]) => pattern.test(text));
    let reply: string | undefined = '';
    try {
      if (command) reply = command[1](...(command[0].exec(text) as string[]).slice(1));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      reply = 'E01';
    }
    if (reply !== undefined) this.channel.send(reply);
  }

  private stopAcknowledging(): string {
    this.channel.usesAcknowledgements = false;
    return 'OK';
  }

  private describe(offset: number, length: number): string {
    const text = targetDescription(this.session.machine);
    return (offset + length < text.length ? 'm' : 'l') + text.slice(offset, offset + length);
  }

  private monitor(command: string): string {
    return toHex(
      command === 'cycles' ? `${describeCost(this.session.machine)}\n` : 'The only monitor command is "cycles".\n',
    );
  }

  private nameOf(number: number): string {
    const name = number >= 0 ? registerName(this.session.machine, number) : undefined;
    if (!name) throw new InputError('no such register');
    return name;
  }

  private readRegister(number: number): string {
    return toHex(bytesOf(this.session.machine.readRegister(this.nameOf(number)) ?? 0, 4));
  }

  private writeRegisters(first: number, values: string): string {
    values.match(/.{8}/g)?.forEach((text, offset) => {
      const number = first + offset;
      // An unchanged register is no edit, and keeps the future.
      if (number === 0 || text === this.readRegister(number)) return;
      this.session.writeRegister(
        number < PC ? number : this.nameOf(number),
        Number(integerOf(Buffer.from(text, 'hex'))),
      );
    });
    return 'OK';
  }

  private readMemory(address: number, size: number): string {
    return toHex(this.session.machine.system.bus.peek(address, Math.min(size || 0, LARGEST_PACKET / 2))) || 'E01';
  }

  private writeMemory(address: number, bytes: Uint8Array): string {
    if (bytes.length > 0) this.session.write(address, Uint8Array.from(bytes));
    return 'OK';
  }

  private setBreakpoint(isSet: boolean, type: string, address: number): string {
    const key = `${type},${address}`;
    const old = this.breakpoints.get(key);
    if (old) this.session.triggers.remove(old);
    this.breakpoints.delete(key);
    if (!isSet) return 'OK';
    const breakpoint = { addresses: [address] };
    this.breakpoints.set(key, breakpoint);
    this.session.triggers.add(breakpoint);
    return 'OK';
  }

  private setWatchpoint(isSet: boolean, type: string, address: number, size: number): string {
    if (!(size >= 1 && size <= LARGEST_WATCH && address < 2 ** 32)) return 'E01';
    const key = `${type},${address},${size}`;
    if (isSet)
      this.watchpoints.set(key, { address, size, onStore: type !== '3', onLoad: type !== '2', stopsBefore: true });
    else this.watchpoints.delete(key);
    this.session.triggers.setDataBreakpoints([...this.watchpoints.values()]);
    return 'OK';
  }

  private resume(motion: Motion, isBackwards = false): undefined {
    this.motion?.return({ reason: 'step' });
    this.motion = motion;
    this.isBackwards = isBackwards;
    const slice = (): void => {
      if (this.motion !== motion) return;
      const deadline = performance.now() + SLICE;
      let result = motion.next();
      while (result.value === 'yield' && performance.now() < deadline) result = motion.next();
      if (result.done) this.stopped(result.value);
      else if (result.value === 'input') setTimeout(slice, SLICE);
      else setImmediate(slice);
    };
    slice();
  }

  private interrupt(): void {
    if (!this.motion) return;
    this.motion.return({ reason: 'step' });
    this.report(`S${Signal.interrupt}`);
  }

  private stopped(stop: DebugStop): void {
    const { machine, history } = this.session;
    if (stop.reason === 'exit') {
      this.finish(`W${toHex(bytesOf(stop.exitCode, 1))}`, stop.exitCode);
    } else if (stop.reason === 'watchpoint') {
      // GDB steps over the access by itself, in whichever direction it is going.
      if (this.isBackwards) history.replay({ quantum: 1 });
      const { address, onLoad, onStore } = stop.watchpoint;
      this.report(`T${Signal.trap}${onLoad && onStore ? 'a' : onLoad ? 'r' : ''}watch:${address.toString(16)};`);
    } else if (stop.reason === 'trap' || stop.reason === 'asleep') {
      this.channel.send(`O${toHex(`${explainStop(machine, stop)}\n`)}`);
      this.report(`S${(stop.reason === 'trap' && !stop.trap.isInterrupt && SIGNALS[stop.trap.code]) || Signal.trap}`);
    } else {
      this.report(stop.reason === 'start' ? `T${Signal.trap}replaylog:begin;` : `S${Signal.trap}`);
    }
  }

  private report(reply: string): void {
    this.motion = undefined;
    this.lastStop = reply;
    this.channel.send(reply);
  }

  private finish(reply: string, exitCode: number): undefined {
    this.report(reply);
    this.connection.end(exitCode);
  }
}
