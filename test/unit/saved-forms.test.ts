import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Firmware, readSavedProfile, readSavedSweep, Sources, settingsFor } from '../../simulator';
import { assemble, binaryOf, programOf } from '../../simulator/assembler';
import { readSvd } from '../../simulator/board/svd/read';
import { findBoard } from '../../simulator/chips/boards';
import { findCore } from '../../simulator/cores/core-file';
import { instructionSetWith } from '../../simulator/isa/custom/extend';
import { headerFor } from '../../simulator/toolchain/header/header';
import { scratchFolder } from '../support/command';
import { fixture, ROOT } from '../support/run';

const scratch = scratchFolder();
const textOf = (name) => readFileSync(fixture(name), 'utf8');

const crlf = (text) => text.replaceAll('\n', '\r\n');
const FORMS = {
  'with a byte-order mark': (text) => `\ufeff${text}`,
  'with CRLF': crlf,
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with no last line end': (text) => text.trimEnd(),
  'in UTF-16': (text) => Buffer.from(`\ufeff${crlf(text)}`, 'utf16le'),
  'in big-endian UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'in UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le'),
  'in Latin-1': (text) => Buffer.from(text, 'latin1'),
};

const assembled = (file) => binaryOf(programOf(assemble([file])));
const header = (file) => headerFor(instructionSetWith('rv32i', [file]), 'custom.h');
const beside = (file, name, text) => scratch(`${dirname(file).slice(scratch().length)}/${name}`, text);

/** The name of a file, its text with an accent in it, and what is read from it. */
const FORMATS = {
  assembly: ['main.s', `${textOf('assembly/hello.s')}\n.data\ndéjà: .word déjà # vu\n`, assembled],
  'an included header': [
    'names.h',
    '#define SUM(a, b) \\\n  ((a) + (b)) /* é */\n',
    (file) => assembled(beside(file, 'main.S', '#include "names.h"\nmain: li a0, SUM(1, 2)\n')),
  ],
  'Intel HEX': [
    'main.hex',
    textOf('programs/calls.hex').replaceAll('\r', ''),
    (file) => Firmware.read(file).imageAt(0),
  ],
  CoreDSL: ['custom.core_desc', `/// é\n${readFileSync(`${ROOT}examples/fft/q15.core_desc`, 'utf8')}`, header],
  'a C++ instruction': ['custom.cc', `// é\n${textOf('custom/saturate.cc')}`, header],
  SVD: ['chip.svd', textOf('peripherals/chip.svd').replace('<description>', '$&é'), readSvd],
  settings: ['hartbeat.json', '{\n  // é\n  "core": "hazard3",\n  "define": ["NAME=é"]\n}\n', settingsFor],
  'a core': ['my.core.json', '{\n  "extends": "fe310",\n  "description": "é"\n}\n', findCore],
  'a board': ['my.board.json', '{\n  "extends": "virt",\n  "description": "é"\n}\n', findBoard],
  'a saved profile': [
    'saved.json',
    textOf('profile/flat.json').replace('"main"', '"mainé"'),
    (file) => ({ ...readSavedProfile(file), program: '' }),
  ],
  'a saved sweep': ['sweep.json', textOf('sweep/saved.json'), readSavedSweep],
  'a source that a profile quotes': [
    'main.c',
    '// é\nint main(void) {\n  return 0;\n}\n',
    (file) => [1, 3].map((line) => new Sources({ program: file }).textOf('main.c', line)),
  ],
};

describe.each(Object.entries(FORMATS))('%s', (format, [name, text, read]) => {
  const saved = (form, contents) => {
    mkdirSync(scratch(`${format} ${form}`));
    return read(scratch(`${format} ${form}/${name}`, contents));
  };

  test.each(Object.entries(FORMS))('is read the same %s', (form, save) => {
    expect(saved(form, save(text))).toEqual(saved(`${form} clean`, text));
  });
});
