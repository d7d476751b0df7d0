/** Finds the functions that a C or C++ file defines, from its braces alone, so that no other extension is needed. */

export interface FunctionLines {
  readonly name: string;
  /** Of its name and of its closing brace. Lines count from 1. */
  readonly first: number;
  readonly last: number;
}

const NOT_CODE =
  /\/\/.*|\/\*[\s\S]*?(?:\*\/|$(?![\s\S]))|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.){1,4}'|^[ \t]*#(?:\\\r?\n|.)*/gm;
const ATTRIBUTE = /\b(?:__attribute__|__declspec|alignas)\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)|\[\[[^\]]*\]\]/g;
const HEAD = /^([^=(]*?)((?:\w+::)*~?[A-Za-z_]\w*)\s*\(/;
const SCOPE = /\b(namespace|extern|class|struct)\b[^=(]*$/;
const LONGEST_HEAD = 2000;

export function functionsInC(source: string): FunctionLines[] {
  const blank = (found: string): string => found.replace(/[^\n]/g, ' ');
  const text = source.replace(NOT_CODE, blank);
  const functions: FunctionLines[] = [];
  let open: Omit<FunctionLines, 'last'> | undefined;
  /** Counts the braces within which no function can be defined. */
  let depth = 0;
  let line = 1;
  let start = 0;
  for (const { 0: mark, index } of text.matchAll(/[{};\n]/g)) {
    if (mark === '\n') {
      line++;
      continue;
    }
    if (mark === '{' && depth === 0) {
      const head = text.slice(Math.max(start, index - LONGEST_HEAD), index).replace(ATTRIBUTE, blank);
      const [, before, name] = HEAD.exec(head) ?? [];
      open = name ? { name, first: line - head.slice(before.length).split('\n').length + 1 } : undefined;
      if (open || !SCOPE.test(head)) depth++;
    } else if (mark === '{') {
      depth++;
    } else if (mark === '}' && depth > 0 && --depth === 0 && open) {
      functions.push({ ...open, last: line });
    }
    start = index + 1;
  }
  return functions;
}
