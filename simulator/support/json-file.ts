/** A file of JSON with comments, whose errors name a line and a column. */

import { createScanner, type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { InputError } from './errors';
import { decodeText, readInputFile } from './files';
import { nearestName } from './nearest';

const LARGEST_JSON_FILE = 2 ** 20;
const DEEPEST_JSON = 64;

/** Among more settings than this, an error names the nearest one. */
const MOST_OFFERED = 10;

export class JsonFile {
  readonly root: Node;
  readonly file: string;
  private readonly text: string;

  /** `source` is a path, or a text that is at hand. */
  constructor(source: string | { readonly file: string; readonly text: string }, maximumSize = LARGEST_JSON_FILE) {
    this.file = typeof source === 'string' ? source : source.file;
    this.text = typeof source === 'string' ? decodeText(readInputFile(source, maximumSize)) : source.text;
    this.checkNesting();
    const errors: ParseError[] = [];
    const root = parseTree(this.text, errors, { allowTrailingComma: true });
    if (!root || errors.length > 0) {
      const words = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
      throw this.error(errors[0], `this is not valid JSON: ${words.toLowerCase()}`);
    }
    this.root = root;
  }

  /** The values of an object by key. Any key but those that are `known` is an error. */
  members(node: Node, known: readonly string[]): Map<string, Node> {
    if (node.type !== 'object') throw this.error(node, 'expected an object in braces');
    const members = new Map<string, Node>();
    for (const { children: [key, value] = [] } of node.children ?? []) {
      if (!known.includes(key.value)) {
        const offered = known.filter((name) => name !== '$schema').join(', ');
        const meant = known.length > MOST_OFFERED && nearestName(key.value, known);
        const advice = meant ? `did you mean "${meant}"?` : `there are ${offered}`;
        throw this.error(key, `there is no setting ${JSON.stringify(key.value)} here; ${advice}`);
      }
      if (members.has(key.value)) throw this.error(key, `"${key.value}" is set twice`);
      members.set(key.value, value);
    }
    return members;
  }

  error({ offset }: { offset: number }, reason: string): InputError {
    const lines = this.text.slice(0, offset).split('\n');
    return new InputError(reason, { file: this.file, line: lines.length, column: lines[lines.length - 1].length + 1 });
  }

  /** The parser recurses, so this runs first. */
  private checkNesting(): void {
    const scanner = createScanner(this.text, true);
    for (let depth = 0; scanner.getPosition() < this.text.length; ) {
      scanner.scan();
      const offset = scanner.getTokenOffset();
      if ('[{'.includes(this.text[offset])) depth++;
      if (']}'.includes(this.text[offset])) depth = Math.max(0, depth - 1);
      if (depth > DEEPEST_JSON) throw this.error({ offset }, `this is nested more than ${DEEPEST_JSON} levels deep`);
    }
  }
}
