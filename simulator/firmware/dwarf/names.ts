/** Qualified names of C++, which compilers and people spell in different ways. */

const ANONYMOUS = '(anonymous namespace)::';
const INTEGER_WORDS = /\b(?:unsigned|signed|short|long|int|char)\b(?: (?:unsigned|signed|short|long|int|char)\b)*/g;
/** Clang writes some constants with a cast to their type. */
const CAST = /\([\w: ]+\)(?=[-\d'])/g;
const CHARACTER = /'(\\x[\da-f]+|\\[0-7]+|[^\\'])'/gi;
const NUMBER = /\b(0x[\da-f]+|\d+)[ul]*\b/gi;

/** One spelling for all those of a name, such as `Ring<unsigned int, 8U>` and `Ring<unsigned,8>`. */
export function canonicalName(name: string): string {
  const plain = name.replaceAll(ANONYMOUS, '');
  if (!plain.includes('<')) return plain;
  return plain
    .replace(CAST, '')
    .replace(CHARACTER, (_, text: string) => String(codeOf(text)))
    .replace(NUMBER, (_, digits: string) => String(BigInt(digits)))
    .replace(/\s+/g, ' ')
    .replace(/ ?([^\w ]) ?/g, '$1')
    .replace(INTEGER_WORDS, integerName)
    .replace(/(?<=[<,])([\w: ]+) const\b/g, 'const $1');
}

/** The parts between the `::` that are outside all brackets. */
export function scopesOfName(name: string): string[] {
  const parts: string[] = [];
  let [start, depth] = [0, 0];
  for (let at = 0; at < name.length; at++) {
    if ('<('.includes(name[at])) depth++;
    else if ('>)'.includes(name[at])) depth--;
    else if (depth === 0 && name.startsWith('::', at)) {
      parts.push(name.slice(start, at));
      start = ++at + 1;
    }
  }
  return [...parts, name.slice(start)];
}

function codeOf(character: string): number {
  if (character.length === 1) return character.charCodeAt(0);
  return /^\\x/i.test(character) ? Number.parseInt(character.slice(2), 16) : Number.parseInt(character.slice(1), 8);
}

/** GCC's `long unsigned int` is Clang's `unsigned long`. */
function integerName(text: string): string {
  const words = text.split(' ');
  const sizes = words.filter((word) => word === 'char' || word === 'short' || word === 'long');
  const sign = words.find((word) => word === 'unsigned' || (word === 'signed' && sizes[0] === 'char'));
  return [sign ?? [], sizes.length > 0 ? sizes : 'int'].flat().join(' ');
}
