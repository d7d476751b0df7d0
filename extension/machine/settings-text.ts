/** Changes one member in the text of `hartbeat.json`, and leaves the others and all comments. */

import { applyEdits, createScanner, modify, type Node, type ParseError, parseTree } from 'jsonc-parser';

const NEW_FILE = '{\n  "version": 1\n}\n';

/** With no value, the member is removed. The result is absent if the text is not a JSON object. */
export function withSetting(
  given: string,
  key: string,
  value: string | readonly string[] | undefined,
): string | undefined {
  const text = given.trim() === '' ? NEW_FILE : given;
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (root?.type !== 'object' || errors.length > 0) return undefined;
  if (value === undefined) return without(text, root.children ?? [], key);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const edits = modify(text, [key], value, {
    formattingOptions: { insertSpaces: indent[0] === ' ', tabSize: indent.length },
    // At the end, it would come between the last member and a comment on that.
    getInsertionIndex: (keys) => keys.indexOf('version') + 1,
  });
  return applyEdits(text, edits);
}

/** `modify` would take the comments around the member with it. */
function without(text: string, members: readonly Node[], key: string): string {
  const index = members.findIndex(({ children }) => children?.[0].value === key);
  if (index < 0) return text;
  const { offset, length } = members[index];
  const comma = commaAfter(text, members[index]) ?? (index > 0 ? commaAfter(text, members[index - 1]) : undefined);
  const rest = comma === undefined ? text : text.slice(0, comma) + text.slice(comma + 1);
  const start = comma !== undefined && comma < offset ? offset - 1 : offset;
  const [before, after] = [rest.slice(0, start), rest.slice(start + length)];
  return /^[ \t]*\r?\n/.test(after) ? before.replace(/(\r?\n)?[ \t]*$/, '') + after : before + after;
}

function commaAfter(text: string, { offset, length }: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(offset + length);
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}
