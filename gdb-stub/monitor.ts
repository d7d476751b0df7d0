/** GDB's `monitor` commands, in the spellings that scripts for OpenOCD and QEMU have. */

import { describeCost } from '../simulator';
import type { Debugger } from '../simulator/debug';
import { hex, printable } from '../simulator/support/format';

interface Command {
  readonly pattern: RegExp;
  readonly usage: string;
  readonly help: string;
  /** Gives what to print. */
  run(): string;
}

export class Monitor {
  /** What GDB has written to memory, by physical address and length, the latest last. */
  private readonly written = new Map<string, { readonly address: number; readonly bytes: Uint8Array }>();

  private readonly commands: readonly Command[] = [
    {
      pattern: /^(reset( (halt|init|run))?|soft_reset_halt|system_reset)$/,
      usage: 'reset [halt|init|run]',
      help: 'Resets the machine, and halts at the entry point. So do soft_reset_halt and system_reset.',
      run: () => this.reset(),
    },
    {
      pattern: /^(halt|stop)$/,
      usage: 'halt',
      help: 'Does nothing, since the machine is halted whenever GDB takes a command. Nor does stop.',
      run: () => 'The machine is halted.',
    },
    {
      pattern: /^(arm )?semihosting( enable)?$/,
      usage: 'arm semihosting enable',
      help: 'Does nothing, since semihosting is always on.',
      run: () => 'Semihosting is always on.',
    },
    {
      pattern: /^cycles$/,
      usage: 'cycles',
      help: 'Prints the cycles and instructions so far.',
      run: () => describeCost(this.session.machine),
    },
    {
      pattern: /^(help|\?|)$/,
      usage: 'help',
      help: 'Prints this list.',
      run: () => this.commands.map(({ usage, help }) => `${usage.padEnd(24)}${help}`).join('\n'),
    },
  ];

  constructor(private readonly session: Debugger) {}

  /** Gives what to print. */
  run(line: string): string {
    const words = line.trim().replace(/\s+/g, ' ');
    const command = this.commands.find(({ pattern }) => pattern.test(words));
    const unknown = `There is no monitor command "${printable(words.slice(0, 80))}". "monitor help" lists them.`;
    return `${command ? command.run() : unknown}\n`;
  }

  /** A reset loads the programs again, which must not undo GDB's `load`. */
  noteWrite(address: number, bytes: Uint8Array): void {
    const { space } = this.session.view;
    if (space.isPaged || !space.reaches(address, bytes.length, false)) return;
    const key = `${address},${bytes.length}`;
    this.written.delete(key);
    this.written.set(key, { address, bytes });
  }

  private reset(): string {
    const { session } = this;
    const { machine } = session;
    const { bus, processors } = machine.system;
    const writes = [...this.written.values()];
    session.history.intervene(() => {
      machine.system.reboot();
      for (const { address, bytes } of writes) bus.write(address, bytes);
      for (const { hart } of processors) session.trapsOf(hart.id).innermost = undefined;
      machine.system.running.engine.interpreter.issueAtPc();
    });
    session.forgetPassed();
    return (
      `Reset, and halted at ${hex(machine.pc)}. ` +
      'GDB shows its old registers until a step or "maintenance flush register-cache".'
    );
  }
}
