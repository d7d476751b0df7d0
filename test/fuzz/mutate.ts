/** Damages samples in seeded ways that keep most of their shape, so that the damage reaches deep into a parser. */

import { seeds } from '../support/random';

const WORDS = [0, 1, 2, 0x7f, 0x80, 0xff, 0xffff, 0x10000, 0x7fffffff, 0x80000000, 0xfffffff0, 0xffffffff];
const NUMBERS = [
  ...['0', '1', '-1', '2', '3', '31', '32', '33', '64', '65', '255', '4096', '65536', '1000000', '0.5', '1e9', '1e999'],
  ...['2147483647', '2147483648', '4294967295', '4294967296', '0x80000000', '0xffffffff', '0xffffffffffffffffff'],
  '9'.repeat(400),
];
const ODDITIES = [
  ...['__proto__', 'constructor', 'toString', 'hasOwnProperty', 'null', 'true', '""', '[]', '{}', '.', '..', '$&'],
  ...['\0', '\\', '\\\n', '\n', '"', "'", '/*', '\ufeff', '\u2028', 'é', '😀', '%s', '#', '(', ')', '[', '{', '<', ','],
];
const NESTS = ['()', '[]', '{}', '- ', '~ ', '! ', '* '];
const TOKEN = /\w+|\s+|./gs;

/** One to four changes to bytes that start within `range`. */
export function mutateBytes(random, sample, [start, end] = [0, sample.length]) {
  const bytes = Buffer.concat([sample, Buffer.alloc(8)]);
  const place = () => start + random.below(Math.max(1, end - start));
  const changes = [
    () => bytes.writeUInt8(random.below(256), place()),
    () => bytes.writeUInt8(random.pick(WORDS) & 0xff, place()),
    (at = place()) => bytes.writeUInt8(bytes[at] ^ (1 << random.below(8)), at),
    (at = place()) => bytes.writeUInt8((bytes[at] + random.pick([1, 255])) & 0xff, at),
    () => bytes.writeUInt32LE(random.pick(WORDS), place() & ~3),
    () => bytes.writeUInt32LE(random.pick(WORDS), place()),
    // A large LEB128 number.
    () => bytes.set([0xff, 0xff, 0xff, 0xff, 0x0f], place()),
    (from = place()) => bytes.copy(bytes, place(), from, from + random.below(16)),
  ];
  for (const _ of seeds(1 + random.below(4))) random.pick(changes)();
  return bytes.subarray(0, random.below(30) === 0 ? place() : sample.length);
}

/** One to three changes to the tokens or lines of a sample, with parts of the others. */
export function mutateText(random, samples, sample = random.pick(samples)) {
  let text = sample;
  for (const _ of seeds(random.pick([1, 1, 1, 2, 3]))) {
    const split = (whole) => (byLine ? whole.split(/(?<=\n)/) : (whole.match(TOKEN) ?? ['']));
    const byLine = random.below(4) === 0;
    const [parts, others] = [split(text), split(random.pick(samples))];
    const placeOf = (pattern, among = parts) =>
      random.pick([...among.keys()].filter((index) => pattern.test(among[index]))) ?? 0;
    const at = placeOf(/\S/);
    const borrowed = (pattern) => others[placeOf(pattern, others)];
    const times = random.pick([2, 3, 70, 300, 5000]);
    const [opening, closing] = random.pick(NESTS);
    random.pick([
      () => parts.splice(at, 1 + random.below(3)),
      () => parts.splice(at, 0, borrowed(/\S/)),
      () => parts.splice(placeOf(/^[a-z_]/i), 1, borrowed(/^[a-z_]/i)),
      () => parts.splice(placeOf(/^[a-z_]/i), 1, parts[placeOf(/^[a-z_]/i)]),
      () => parts.splice(placeOf(/^[^\w\s]/), 1, borrowed(/^[^\w\s]/)),
      () => parts.splice(placeOf(/^\d/), 1, random.pick(NUMBERS)),
      () => parts.splice(placeOf(/^\d/), 1, random.pick(NUMBERS)),
      () => parts.splice(placeOf(/\w/), random.below(2), random.pick(ODDITIES)),
      () =>
        parts.splice(
          at,
          0,
          parts
            .slice(at, at + 1 + random.below(4))
            .join('')
            .slice(0, 200)
            .repeat(times),
        ),
      () => parts.splice(at, 1, opening.repeat(times) + parts[at] + closing.repeat(times)),
    ])();
    text = parts.join('');
  }
  return random.below(30) === 0 ? text.slice(0, random.below(text.length + 1)) : text;
}
