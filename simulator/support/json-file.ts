/** A file of JSON with comments, whose errors name a line and a column. */

import {
  createScanner,
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { InputError } from './errors';
import { decodeText, readInputFile } from './files';
import type { Input, JsonPath } from './validation';

const LARGEST_JSON_FILE = 2 ** 20;
const DEEPEST_JSON = 64;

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

  /** Its value, for checking against a schema. A key that an object has twice is refused. */
  asInput(): Input {
    this.checkKeys(this.root);
    return { value: getNodeValue(this.root), error: (path, reason, atKey) => this.errorAt(path, reason, atKey) };
  }

  /** An error at a member, or at the nearest thing around it that is there. `atKey` points at the member's name. */
  errorAt(path: JsonPath, reason: string, atKey = false): InputError {
    const node = findNodeAtLocation(this.root, path);
    if (!node) return this.errorAt(path.slice(0, -1), reason);
    return this.error(atKey && node.parent?.type === 'property' ? node.parent : node, reason);
  }

  error({ offset }: { offset: number }, reason: string): InputError {
    const lines = this.text.slice(0, offset).split('\n');
    return new InputError(reason, { file: this.file, line: lines.length, column: lines[lines.length - 1].length + 1 });
  }

  private checkKeys({ type, children = [] }: Node): void {
    const seen = new Set<string>();
    for (const child of children) {
      const key = type === 'object' ? child.children?.[0] : undefined;
      if (key && seen.has(key.value)) throw this.error(key, `"${key.value}" is set twice`);
      seen.add(key?.value);
      this.checkKeys(child);
    }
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
