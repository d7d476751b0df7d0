/** Where the assembler gives up on source that would otherwise run away. docs/assembly.md states each. */

export const LIMITS = {
  /** Macros, repeats and included files within one another. */
  nesting: 100,
  /** Brackets and operators within one another, and symbols that are defined by one another. */
  expressionDepth: 200,
  /** The statements that macros, repeats and included files may add to a file. */
  statements: 1_000_000,
  /** The same, in characters. */
  characters: 32 * 2 ** 20,
  /** The bytes of all of a file's sections. */
  bytes: 256 * 2 ** 20,
  /** More problems than this are not reported. */
  problems: 100,
} as const;
