/** Tells what the shell commands of a build would do, from their words and without running them. */

import { baseName } from '../support/file-name';

const COMPILER = /(^|-)(gcc|g\+\+|cc|c\+\+|clang(\+\+)?|ld(\.\w+)?|rustc)(-[\d.]+)?$/;
const STOPS_BEFORE_LINKING = /^-(c|S|E|M|MM|r|shared)$/;
/** Programmers and debug probes. Simulators and terminals are here too, since they would never end. */
const PROGRAMMER =
  /^(minichlink|wlink|wchisp|isp55e0|openocd|pyocd|probe-(rs|run)|jlink(exe)?|st-flash|stm32flash|dfu-util|espflash|kflash|blflash|flashrom|(ice|ecp|fuj|tiny)prog|icesprog|openfpgaloader|avrdude|(.*-)?gdb(-multiarch)?|qemu-system-\w+|spike|renode|(mini|pico)com)$/i;
/** Tools that also convert files, and the words with which they write to a chip. */
const WRITING =
  /\b(esptool\S* .*write.flash|picotool\S* (load|reboot|erase)|(idf\.py|west|pio|platformio) .*(flash|upload)|cargo (flash|embed|espflash|run))\b|(>|of=) *\/dev\/(tty(?!\b)|sd|disk|mmc)/;
const FLASHING_NAME = /(^|[-_])(flash|upload|burn|dfu)($|[-_\d])/i;
/** Their arguments are only text or files. */
const HARMLESS = /^(echo|printf|cd|rm|cp|mv|mkdir|touch|test|\[|g?make|which|command)$/;
const RUNS_NEXT_WORD = /^(\w+=.*|sudo|env|exec|then|do|else|python[\d.]*|py|(ba)?sh|node|-m|ccache|sccache)$/;

export const RISCV_WORDS = /risc-?v|\brv(32|64)/i;

/** The words of each simple command. */
function commandsIn(text: string): string[][] {
  const commands: string[][] = [[]];
  for (const [token] of text.replaceAll('\\\n', ' ').matchAll(/(?:"[^"\n]*"|'[^'\n]*'|[^\s;&|])+|[;&|\n]/g)) {
    const words = commands[commands.length - 1];
    if (/^[;&|\n]$/.test(token)) commands.push([]);
    else words.push(token.replace(/["']/g, '').replace(words.length === 0 ? /^[-@+(]+/ : /^$/, ''));
  }
  return commands
    .map((words) =>
      words.slice(
        Math.max(
          0,
          words.findIndex((word) => word !== '' && !RUNS_NEXT_WORD.test(word)),
        ),
      ),
    )
    .filter(({ length }) => length > 0);
}

function toolOf(word: string): string {
  return baseName(word).replace(/\.(exe|py|sh|bat)$/i, '');
}

/** Whether the name of a target that makes no file says that it writes to a board. */
export function isFlashingName(name: string): boolean {
  return !/\.\w+$/.test(name) && FLASHING_NAME.test(baseName(name));
}

/** The first command that would reach a board. */
export function flashingCommandIn(text: string): string | undefined {
  const flashes = (words: readonly string[]): boolean => {
    const tool = toolOf(words[0]);
    if (WRITING.test(words.join(' ')) && (!HARMLESS.test(tool) || words.some((word) => word.includes('/dev/'))))
      return true;
    if (HARMLESS.test(tool) || COMPILER.test(tool)) return false;
    return FLASHING_NAME.test(tool) || words.some((word) => PROGRAMMER.test(toolOf(word)));
  };
  const words = commandsIn(text).find(flashes);
  // What is before the programmer may be the remains of Make's functions.
  const start = Math.max(0, words?.findIndex((word) => PROGRAMMER.test(toolOf(word))) ?? 0);
  return words && [baseName(words[start]), ...words.slice(start + 1)].join(' ');
}

export interface Link {
  readonly linker: string;
  readonly output: string;
  readonly words: readonly string[];
}

/** The last command that links a program. */
export function linkIn(text: string): Link | undefined {
  const links = commandsIn(text).flatMap((words) => {
    const isAssembler = words.some((word, at) => /^hartbeat(\.js)?$/.test(baseName(word)) && words[at + 1] === 'asm');
    const linker = isAssembler ? words[0] : words.find((word) => !word.startsWith('-') && COMPILER.test(toolOf(word)));
    if (!linker || HARMLESS.test(toolOf(words[0])) || words.some((word) => STOPS_BEFORE_LINKING.test(word))) return [];
    const at = words.findIndex((word) => word.startsWith('-o'));
    // A compiler's name can also be an argument, as that of a folder.
    const output = at < 0 ? linker === words[0] && 'a.out' : words[at].slice(2) || words[at + 1];
    return output && !words.includes('--version') ? { linker, output, words } : [];
  });
  return links.at(-1);
}

/** The words after `make`, for each command that runs it. */
export function makeCallsIn(text: string): string[][] {
  return commandsIn(text).flatMap(([tool, ...words]) => (/^(g|mingw32-)?make$/.test(toolOf(tool)) ? [words] : []));
}
