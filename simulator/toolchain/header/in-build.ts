/** The headers that Hartbeat's own build writes, for the custom instructions and for the board's in-memory device. */

import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import type { Board } from '../../chips/board';
import { instructionSetWith } from '../../isa/custom/extend';
import { textIfAny } from '../../support/files';
import type { Outcome, Steps } from '../commands';
import { C_HEADER } from '../missing-library';
import { adviceOnIntrinsics } from './advice';
import { headerFor, headerNameOf } from './header';
import { IN_MEMORY_HEADER, inMemoryHeaderFor } from './in-memory';
import { renamingsIn } from './names';
import { checkHeader } from './outdated';

export class BuildHeaders {
  /** A header with the name of a standard one, such as `math.h`, is found only in quotes. */
  static readonly FLAGS = ['-Iheaders', '-iquote', 'quoted'];
  private readonly ofDevice: string | undefined;
  /** Those that are still to be printed. */
  private readonly warnings: string[] = [];
  /** By the path of each header that a source includes: the file to take in its place, if it is outdated. */
  private readonly replacements = new Map<string, string | undefined>();

  /** `folder` is that of the build. */
  constructor(
    private readonly folder: string,
    private readonly isa: string,
    private readonly extensions: readonly string[],
    board: Board,
  ) {
    this.ofDevice = inMemoryHeaderFor(board);
    if (this.ofDevice) this.write(join('headers', IN_MEMORY_HEADER), this.ofDevice);
    for (const path of extensions) {
      const [name, set] = [headerNameOf(path), instructionSetWith(isa, [path])];
      this.write(join(C_HEADER.test(name) ? 'quoted' : 'headers', name), headerFor(set, name));
      this.warnings.push(...renamingsIn(set).map((warning) => warning.replace(/(?<=:\d+): /, ': warning: ')));
    }
  }

  /**
   * A compiler takes a header beside the source before any other. So a fresh one goes in first, whose include guard then
   * shuts out the old one. `preprocess` runs the compiler on one source with more flags.
   */
  *replaceOutdated(preprocess: (flags: string[]) => Steps<Outcome>): Steps<{ flags: string[]; log: string }> {
    if (this.extensions.length === 0 && !this.ofDevice) return { flags: [], log: '' };
    const { log: tree } = yield* preprocess(['-H', '-E', '-w', '-o', 'scanned.i']);
    // Clang doubles the backslashes of a path.
    const included = Array.from(tree.matchAll(/^\.+ (.+)$/gm), ([, path]) => path.replaceAll('\\\\', '\\'));
    const fresh = [...new Set(included.filter(isAbsolute))].flatMap((path) => this.replacementFor(path) ?? []);
    const log = this.warnings.splice(0).map((warning) => `${warning}\n`);
    return { flags: fresh.flatMap((path) => ['-include', path]), log: log.join('') };
  }

  adviceOn(log: string, sources: readonly string[]): string | undefined {
    const { extensions, isa } = this;
    return adviceOnIntrinsics(log, { extensions, isa, folders: sources.map(dirname), isOwnBuild: true });
  }

  private replacementFor(header: string): string | undefined {
    if (this.replacements.has(header)) return this.replacements.get(header);
    this.checkDeviceHeader(header);
    const outdated = checkHeader(header, this.extensions, this.isa);
    const fresh = outdated && join(`fresh-${this.replacements.size}`, basename(header));
    this.replacements.set(header, fresh);
    if (!outdated || !fresh) return undefined;
    // The file may have been renamed since it was written.
    const guard = /^#ifndef (HARTBEAT_\w+)/m.exec(textIfAny(header))?.[1];
    this.write(fresh, outdated.text + (guard ? `#ifndef ${guard}\n#define ${guard}\n#endif\n` : ''));
    this.warnings.push(`${header}:1: warning: ${outdated.reason}, so it is not used. Delete it, or write it again`);
    return fresh;
  }

  /** It is not replaced, since a source may set its macros before it includes it. */
  private checkDeviceHeader(header: string): void {
    if (!this.ofDevice || basename(header) !== IN_MEMORY_HEADER) return;
    const text = textIfAny(header);
    if (text.includes('#define HARTBEAT_IMC_H') && text !== this.ofDevice)
      this.warnings.push(
        `${header}:1: warning: this is not the header of the board's device. Delete it, or write it again`,
      );
  }

  private write(path: string, text: string): void {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), text);
  }
}
