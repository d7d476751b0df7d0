/** The debug sections of a program. Each is unpacked once, when it is first needed. */

import { type Allowance, StringTable } from '../allowance';
import { MalformedError, Reader } from '../reader';

export class Sections {
  private readonly contents = new Map<string, Uint8Array | MalformedError>();
  private readonly stringTables = new Map<string, StringTable>();

  constructor(
    private readonly unpack: (name: string) => Uint8Array | undefined,
    readonly allowance: Allowance,
  ) {}

  /** A missing section is empty. */
  reader(name: string, position?: number): Reader {
    const contents = this.contents.get(name) ?? this.load(name);
    this.contents.set(name, contents);
    if (contents instanceof MalformedError) throw contents;
    return new Reader(contents, name, position);
  }

  string(name: '.debug_str' | '.debug_line_str', offset: number): string {
    const table = this.stringTables.get(name) ?? new StringTable(this.reader(name), this.allowance);
    this.stringTables.set(name, table);
    return table.at(offset);
  }

  private load(name: string): Uint8Array | MalformedError {
    try {
      return this.unpack(name) ?? new Uint8Array(0);
    } catch (error) {
      if (error instanceof MalformedError) return error;
      throw error;
    }
  }
}
