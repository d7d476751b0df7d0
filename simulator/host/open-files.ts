/** The files that firmware has opened through semihosting. A failure is a negative error number. */

import { type Restore, saveFields } from '../support/saving';
import { ErrorNumber, type HostFolder } from './host-folder';
import type { Answer, Journal } from './journal';

export interface FileAccess {
  /** Absent unless the user has allowed a folder. */
  readonly folder?: HostFolder;
  /** Present if the run may be repeated. */
  readonly journal?: Journal;
  onRefused?(name: string): void;
}

interface OpenFile {
  readonly name: string;
  readonly mode: Mode;
  readonly position: number;
}

/** The modes of `fopen`. Semihosting has two numbers for each, for text and for binary. */
const MODES = ['r', 'r+', 'w', 'w+', 'a', 'a+'] as const;
type Mode = (typeof MODES)[number];

export const MOST_OPEN_FILES = 64;

export class OpenFiles {
  access: FileAccess = {};
  private files: ReadonlyMap<number, OpenFile> = new Map();
  private questions = 0;

  /** A run `isTentative` when it looks ahead and will be undone. It must not reach the host. */
  constructor(
    private readonly firstHandle: number,
    private readonly isTentative: () => boolean,
  ) {}

  save(): Restore {
    return saveFields(this);
  }

  /** From here on, the run no longer repeats an earlier one. */
  diverge(): void {
    this.access.journal?.forgetFrom(this.questions);
  }

  has(handle: number): boolean {
    return this.files.has(handle);
  }

  open(name: string, modeNumber: number): number {
    const mode = MODES.at(modeNumber >>> 1);
    if (!mode) return -ErrorNumber.EINVAL;
    if (this.files.size === MOST_OPEN_FILES) return -ErrorNumber.EMFILE;
    const size = this.ask(name, (folder) =>
      mode[0] === 'r' ? folder.size(name) : folder.create(name, mode[0] === 'w'),
    );
    if (size < 0) return size;
    let handle = this.firstHandle;
    while (this.files.has(handle)) handle++;
    this.files = new Map(this.files).set(handle, { name, mode, position: 0 });
    return handle;
  }

  close(handle: number): number {
    if (!this.files.has(handle)) return -ErrorNumber.EBADF;
    this.files = new Map([...this.files].filter(([other]) => other !== handle));
    return 0;
  }

  read(handle: number, length: number): Uint8Array | number {
    const file = this.files.get(handle);
    if (!file || file.mode === 'w' || file.mode === 'a') return -ErrorNumber.EBADF;
    const bytes = this.ask(file.name, (folder) => folder.read(file.name, file.position, length));
    if (typeof bytes !== 'number') this.seek(handle, file.position + bytes.length);
    return bytes;
  }

  write(handle: number, bytes: Uint8Array): number {
    const file = this.files.get(handle);
    if (!file || file.mode === 'r') return -ErrorNumber.EBADF;
    const position = file.mode[0] === 'a' ? undefined : file.position;
    const end = this.ask(file.name, (folder) => folder.write(file.name, position, bytes));
    return end < 0 ? end : this.seek(handle, end);
  }

  seek(handle: number, position: number): number {
    const file = this.files.get(handle);
    if (!file) return -ErrorNumber.EBADF;
    if (position >= 2 ** 31) return -ErrorNumber.EINVAL;
    this.files = new Map(this.files).set(handle, { ...file, position });
    return 0;
  }

  size(handle: number): number {
    const file = this.files.get(handle);
    return file ? this.ask(file.name, (folder) => folder.size(file.name)) : -ErrorNumber.EBADF;
  }

  remove(name: string): number {
    return this.ask(name, (folder) => folder.remove(name));
  }

  rename(from: string, to: string): number {
    return this.ask(from, (folder) => folder.rename(from, to));
  }

  private ask<Given extends Answer>(name: string, question: (folder: HostFolder) => Given): Given | number {
    const { folder, journal, onRefused } = this.access;
    if (this.isTentative() && !journal?.has(this.questions)) return -ErrorNumber.EACCES;
    if (folder) return journal ? journal.answer(this.questions++, () => question(folder)) : question(folder);
    onRefused?.(name);
    return -ErrorNumber.EACCES;
  }
}
