import { readFileSync } from 'node:fs';
import { parseXml } from '@rgrove/parse-xml';
import { describe, expect, test } from 'vitest';
import { formatSweep, readSavedSweep } from '../../simulator';
import { csvCell } from '../../simulator/sweep/formats/csv';
import { plotOf } from '../../simulator/sweep/plot';
import { parseValues } from '../../simulator/sweep/value-lists';
import { hartbeat, scratchFolder } from '../support/command';
import { fixture } from '../support/run';
import { KNOBS, parseCsv, SORT, sweep } from '../support/sweep';

const scratch = scratchFolder();
const SAVED = fixture('sweep/saved.json');

test.each([
  ['1,-2,0x10,0b11,1e3,2.5,4K,1M', [1, -2, 16, 3, 1000, 2.5, 4096, 2 ** 20]],
  ['1..3,9', [1, 2, 3, 9]],
  ['2..-2:2', [2, 0, -2]],
  ['0..10:4', [0, 4, 8]],
  ['-0.3..0.3:0.1', [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]],
  ['1K..4K:x2', [1024, 2048, 4096]],
  ['1..1000:x10', [1, 10, 100, 1000]],
  ['true,null,dynamic,007,a\\,b,', [true, null, 'dynamic', '007', 'a,b', '']],
  ['9007199254740993', ['9007199254740993']],
])('the values of %s', (text, values) => expect(parseValues(text)).toEqual(values));

describe('in the CSV', () => {
  const RISKY = ['=1+1', '+1+1', '-1+1', '@SUM(1)', '\t=1+1', '\r=1+1', ' =1+1', '＝1+1', '007', '-5', '1e5', '1/2'];
  const WORDY = ['TRUE', '#N/A', 'SEPT2', '$5', "'quoted"];
  const HARMLESS = ['plain', 'a,b', 'say "hi"', 'two\nlines', 'déjà', ''];

  test('text stays text, and numbers stay numbers', () => {
    const texts = [...RISKY, ...WORDY, ...HARMLESS];
    const words = [KNOBS, '--set=ending=ECHO', '--set=small=-5', ...texts.map((text) => `--text=${text}`)];
    const [titles, ...rows] = parseCsv(hartbeat(['sweep', ...words, '--format=csv']).stdout);
    const cells = (title) => rows.map((row) => row[titles.indexOf(title)]);
    const unguarded = (text) => text.replaceAll("'", '');
    for (const title of ['text', 'output']) {
      expect(cells(title).map(unguarded)).toEqual(texts.map(unguarded));
      expect(cells(title).map((cell) => cell.startsWith("'"))).toEqual(texts.map((text) => !HARMLESS.includes(text)));
    }
    expect(new Set(cells('small'))).toEqual(new Set(['-5']));
    expect(cells('cycles')).toEqual(sweep(words).points.map(({ cycles }) => String(cycles)));
    expect(new Set(rows.map(({ length }) => length))).toEqual(new Set([titles.length]));
  });

  test('so does a title', () => {
    const { stdout } = hartbeat(['sweep', SORT, '--region=@x=sort', '--format=csv']);
    expect(parseCsv(stdout)[0]).toContain("'@x.max");
  });

  test.each([
    ['a;=1+1', `"a;'=1+1"`],
    ['a\n@x\n-5\n', `"a\n'@x\n-5\n"`],
    ['a\0\x1b[2J', '"a\\x00\\x1b[2J"'],
  ])('%j starts no formula where semicolons divide cells, and has no control character', (text, cell) => {
    expect(csvCell(text)).toBe(cell);
  });
});

test('the table spells out what could drive a terminal', () => {
  const { stdout } = hartbeat(['sweep', KNOBS, '--set=ending=ECHO', '--text=\x1b[2J', '--text=b']);
  expect(stdout).toContain('\\x1b[2J');
  expect(stdout).not.toContain('\x1b');
});

describe('the plot', () => {
  const marksOf = (plot) => plot.children.filter(({ attributes }) => 'data-point' in attributes);

  test('has a mark for each point, at a height that is in proportion', () => {
    const result = sweep([SORT, '--core=picorv32,hazard3', '--set=count=16..256:x2']);
    const plot = plotOf(result);
    const marks = marksOf(plot).map(({ attributes }) => attributes);
    const zero = Number(/ ([\d.]+)H/.exec(plot.children[0].attributes.d)[1]);
    const scale = (zero - marks[4].cy) / result.points[4].cycles;
    expect(marks).toHaveLength(10);
    for (const mark of marks)
      expect(zero - mark.cy).toBeCloseTo(scale * result.points[mark['data-point'] - 1].cycles, 0);
    expect(marks[1].cx - marks[0].cx).toBeCloseTo(marks[4].cx - marks[3].cx, 0);
    expect(plot.attributes['aria-label']).toBe('cycles against count');
    expect(new Set(marks.map((mark) => mark.class)).size).toBe(2);
  });

  test('marks the points that have no result', () => {
    expect(marksOf(plotOf(readSavedSweep(SAVED))).map(({ tag }) => tag)).toEqual([
      ...['circle', 'circle', 'path', 'path', 'circle', 'circle', 'path', 'path'],
    ]);
  });

  test('as SVG is well-formed, and markup in it stays text', () => {
    const markup = '<a>&"]]>\x01\uffff';
    const { stdout } = hartbeat(['sweep', KNOBS, `--text=${markup}`, '--text=b', '--format=svg']);
    const names = (node) => [node.name ?? [], (node.children ?? []).map(names)].flat(Infinity);
    const { root } = parseXml(stdout);
    expect(new Set(names(root))).toEqual(new Set(['svg', 'style', 'text', 'path', 'circle', 'title']));
    expect(root.text).toContain('text=<a>&"]]>\\x01');
    expect(stdout).toContain('prefers-color-scheme: dark');
  });
});

describe('a saved sweep', () => {
  const text = formatSweep('json', readSavedSweep(SAVED));

  test('is written again as it was read', () =>
    expect(JSON.parse(text)).toEqual(JSON.parse(readFileSync(SAVED, 'utf8'))));

  test.each([
    ['"version": 1', '"version": 2', /:2:14: "version" must be 1 in this release of Hartbeat/],
    ['"point":2,', '"point":1,', /:9:14: point 1 is here twice/],
    ['"point":2,', '"point":9,', /point 9 is not in the grid, which has 1 to 8/],
    ['"end":"trap"', '"end":"bored"', /:10:\d+: "end" must be one of exit, /],
    ['"virt","cycles":', '"virt","cycles":-', /:8:\d+: "cycles" must be a whole number that is not negative/],
    ['"axes"', '"axis"', /:4:11: "axes" is missing/],
    ['"summary"', '"shard": {"index": 2, "count": 2}, "summary"', /point 1 is not of shard 2\/2/],
    ['\n  ]\n}', '', /this is not valid JSON/],
  ])('with %j as %j is refused at its place', (from, to, message) => {
    expect(() => readSavedSweep(scratch('bad.json', text.replace(from, to)))).toThrow(message);
  });
});
