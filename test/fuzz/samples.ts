/** The good input that the fuzzer starts from. */

import { readdirSync, readFileSync } from 'node:fs';

/** The files of these folders whose names match, as bytes. Paths are from the project's root. */
export function filesIn(folders, pattern) {
  return folders.flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => pattern.test(name))
      .map((name) => readFileSync(`${folder}/${name}`)),
  );
}

export const foldersIn = (folder) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((each) => (each.isDirectory() ? `${folder}/${each.name}` : []));

export const textsIn = (folders, pattern) => filesIn(folders, pattern).map(String);

export const PREPROCESSED = [
  `#define TWICE(x) ((x) * 2)
#define JOIN(a, b) a ## b
#define QUOTE(a) #a
#define ALL(first, ...) .word first, __VA_ARGS__
#define SELF SELF + 1
#if defined(TWICE) && TWICE(3) > 5 || (1 << 4) % 3 ? 'a' : 0
JOIN(la, bel): li a0, TWICE(TWICE(__LINE__))
#elif 7 / 2
#error no
#else
#include "input.S"
#endif
#undef SELF
#ifndef SELF
ALL(1, 2, \\
  3)
.asciz QUOTE(some "text") /* over
two lines */
#endif
#line 40 "other.S"
#pragma once
`,
];

export const SETTINGS = JSON.stringify({
  version: 1,
  board: 'hifive1',
  core: 'picorv32',
  dialect: 'gnu',
  checkFenceI: true,
  include: ['.'],
  define: ['A=1'],
  extensions: [],
  optimize: '2',
});

export const EXPRESSIONS = [
  ...['counter', 'samples[3] + samples[2] * 7 % 5', '*node->next', 'node->key << 3 | 1', '&samples[10] - samples'],
  ...['(unsigned char)sum / 2', '*(int *)0x80000000@4', 'sizeof(node_t)', 'first.next->key ? 1.5 : -2', "count == 'a'"],
  ...['$sp + 4', '$mstatus,x', 'sum = sum + 1', 'samples,10', '(long long)count >> 40', '!sum && ~count', '"text"[1]'],
  ...['*(struct node *)$a0', '(float)count / 3', 'factorial', '$pc = 0x80000000', '(char *)&first', 'sum += 2'],
];

export const PACKETS = [
  ...['qSupported:swbreak+', 'qXfer:features:read:target.xml:0,fff', 'qRcmd,6379636c6573', 'Hg0', '?', 'g', 'p20'],
  ...[`G${'00000080'.repeat(33)}`, 'P2=00001080', 'P20=04000080', 'm80000000,40', 'M80100000,2:abcd', 'X80100000,2:ab'],
  ...[
    'Z0,80000010,4',
    'z0,80000010,4',
    'Z2,80100000,4',
    'Z4,80100000,10',
    'z2,80100000,4',
    's',
    'vCont;s',
    'bs',
    'c',
    'bc',
  ],
];
