/** Says what is missing when a build fails on the name of a custom instruction, or on its header. */

import { basename, join, resolve } from 'node:path';
import { namesIn as filesIn } from '../../support/folders';
import { undefinedSymbolsIn } from '../problems';
import { describedIn } from './described';
import { headerNameOf } from './header';
import { callOf } from './intrinsics';
import { namesIn } from './names';

export interface FailedBuild {
  readonly extensions: readonly string[];
  readonly isa: string | undefined;
  /** Descriptions in these count too, though the project may not list them. */
  readonly folders: readonly string[];
  /** Hartbeat's own build writes the headers of those that are listed. */
  readonly isOwnBuild: boolean;
}

/** What GCC and Clang say of a name that they do not know. */
const UNKNOWN_NAMES = [
  /(?:implicit declaration of function|undeclared (?:identifier|function)) ['‘](\w+)/g,
  /['‘](\w+)['’] was not declared/g,
];
const UNKNOWN_MNEMONICS = [
  /unrecognized opcode `([\w.]+)/g,
  /unrecognized instruction mnemonic.*\n(?:.*\|)?\s*(?:\w+:\s*)?([\w.]+)/g,
];
const MISSING_HEADER = /fatal error: '?([^\n':]+\.h)(?:: No such file|' file not found)/;
const MOST_UNLISTED = 16;

export function adviceOnIntrinsics(
  log: string,
  { extensions, isa, folders, isOwnBuild }: FailedBuild,
): string | undefined {
  const [found, mnemonics] = [UNKNOWN_NAMES, UNKNOWN_MNEMONICS].map((forms) =>
    forms.flatMap((form) => Array.from(log.matchAll(form), ([, name]) => name)),
  );
  // The linker gives a C++ function with its parameters.
  const unknown = new Set([...found, ...undefinedSymbolsIn(log).map((symbol) => symbol.replace(/\(.*/, ''))]);
  const missing = basename(MISSING_HEADER.exec(log)?.[1] ?? '');
  const lacksName = unknown.size + mnemonics.length > 0;
  if (!lacksName && !missing) return undefined;
  const listed = extensions.map((path) => resolve(path));
  const unlisted = [...new Set(folders)]
    .flatMap((folder) => filesIn(folder).flatMap((name) => (name.endsWith('.core_desc') ? join(folder, name) : [])))
    .filter((path) => !listed.includes(path));
  for (const path of [...listed, ...unlisted.slice(0, MOST_UNLISTED)]) {
    const [description, header] = [basename(path), headerNameOf(path)];
    const steps = [
      ...(listed.includes(path) ? [] : [`list ${description} under "extensions" in hartbeat.json`]),
      ...(isOwnBuild ? [] : [`write the header with "hartbeat header ${description} -o ${header}"`]),
    ];
    if (header === missing && steps.length > 0) return `${header} comes from ${description}: ${steps.join(', and ')}`;
    const set = lacksName ? describedIn([path], isa) : undefined;
    for (const [instruction, { name, wanted, inAssembly }] of set ? namesIn(set) : []) {
      const isInC = unknown.has(name) || unknown.has(wanted);
      if (!isInC && !mnemonics.includes(inAssembly)) continue;
      const call = typeof instruction === 'string' ? undefined : callOf(instruction, name);
      const subject = `${isInC ? wanted : inAssembly} is described in ${description}`;
      if (isInC && !call && typeof instruction !== 'string')
        return `${subject}, and has no intrinsic; ${header} says why`;
      const calling = isInC && call ? `, and call it as ${call}` : '';
      return `${subject}: ${[...steps, `add #include "${header}"`].join(', ')}${calling}`;
    }
  }
  return undefined;
}
