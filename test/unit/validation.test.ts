import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readSavedProfile, readSavedSweep } from '../../simulator';
import { readSavedJson } from '../../simulator/support/saved-json';
import { group, listOf, mapOf, text, whole } from '../../simulator/support/schema';
import { checked, inputOf } from '../../simulator/support/validation';
import { scratchFolder } from '../support/command';
import { fixture } from '../support/run';

const scratch = scratchFolder();

const SCHEMA = {
  ...group(
    '',
    {
      name: { ...text(''), maxLength: 4 },
      rows: listOf({ $ref: '#/definitions/row' }, '', 2),
      prices: mapOf(whole(0, 9, ''), ''),
      cache: { anyOf: [{ type: 'boolean' }, group('', { ways: whole(1, 8, '') })] },
    },
    ['name'],
  ),
  definitions: { row: group('', { size: whole(1, 4, '') }, ['size']) },
};

describe.each([false, true])('with mayBeLarge %s', (mayBeLarge) => {
  const check = (value) => checked(SCHEMA, { ...inputOf(value, 'it'), mayBeLarge });

  test('a value that fits is returned', () => {
    const value = { name: 'a', rows: [{ size: 1 }], prices: { mul: 2 }, cache: true };
    expect(check(value)).toBe(value);
  });

  test.each([
    [[], 'it: the file must be an object in braces'],
    [{}, 'it: "name" is missing here'],
    [{ nmae: 'a' }, 'it: there is no setting "nmae" here; there are name, rows, prices, cache'],
    [{ name: 'longer' }, 'it: "name" must be a string of at most 4 characters'],
    [{ name: 'a', rows: [{ size: 1 }, { size: 5 }] }, 'it, in rows[1]: "size" must be from 1 to 4'],
    [{ name: 'a', rows: [1] }, 'it, in rows: each of "rows" must be an object in braces'],
    [{ name: 'a', rows: [1, 2, 3] }, 'it: "rows" must be a list of at most 2'],
    [{ name: 'a', prices: { 'a/b': 10 } }, 'it, in prices: "a/b" must be from 0 to 9'],
    [{ name: 'a', prices: { mul: undefined } }, 'it, in prices: "mul" must be a whole number'],
    [{ name: 'a', cache: { ways: 9 } }, 'it, in cache: "ways" must be from 1 to 8'],
    [{ name: 'a', cache: 1 }, 'it: "cache" must be true or false, or an object in braces'],
  ])('%j is refused', (value, message) => {
    expect(() => check(value)).toThrow(expect.objectContaining({ name: 'InputError', message }));
  });
});

describe('a file of results', () => {
  const sweep = JSON.parse(readFileSync(fixture('sweep/saved.json'), 'utf8'));

  test('that is too long for a syntax tree has its errors by the way to them', () => {
    const file = scratch('long.json', '{"name": "a", "rows": [{"size": 0}]}');
    expect(() => checked(SCHEMA, readSavedJson(file, 100, 10))).toThrow(
      'long.json: "size" must be from 1 to 4, at rows[0].size',
    );
  });

  test('has the line and column of an error, also in UTF-16 with CRLF and a comment', () => {
    const lines = ['\ufeff{"version": 1, // é', ' "functions": [{"name": "é", "self": -1}]}'];
    expect(() => readSavedProfile(scratch('wide.json', Buffer.from(lines.join('\r\n'), 'utf16le')))).toThrow(
      'wide.json:2:38: "self" must be a number that is not negative',
    );
  });

  test('that lacks a member of a profile says how to save one', () => {
    expect(() => readSavedProfile(scratch('bare.json', '{"version": 1, "functions": []}'))).toThrow(
      ':1:1: "cycles" is missing. Save a profile with "hartbeat profile --format json".',
    );
  });

  test('may have members of a later release, which are not kept', () => {
    const later = {
      ...sweep,
      more: 1,
      plan: { ...sweep.plan, more: 1 },
      points: sweep.points.map((each) => ({ ...each, more: 1 })),
    };
    expect(readSavedSweep(scratch('later.json', JSON.stringify(later)))).toEqual(
      readSavedSweep(fixture('sweep/saved.json')),
    );
  });

  test.each([
    [{ plan: { ...sweep.plan, programs: ['a'.repeat(1025)] } }, 'must be a string of at most 1,024 characters'],
    [
      { plan: { ...sweep.plan, settings: { define: Array(1025).fill('A') } } },
      '"define" must be a list of at most 1,024',
    ],
    [{ points: Array(65_537).fill({}) }, '"points" must be a list of at most 65,536'],
    [{ points: [{ ...sweep.points[0], output: 'a'.repeat(4097) }] }, '"output" must be a string of at most 4,096'],
    [{ points: [{ point: 1, end: 'exit' }] }, '"cycles" is missing'],
  ])('%#: is held to the limits of a sweep', (change, message) => {
    expect(() => readSavedSweep(scratch('over.json', JSON.stringify({ ...sweep, ...change })))).toThrow(message);
  });
});
