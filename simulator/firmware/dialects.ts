/** The dialects of assembly. Each has its own syntax and its own `ecall` services. */

/** Whose syntax and whose `ecall` services a program is written for. */
export const DIALECTS = ['gnu', 'rars', 'venus'] as const;
export type Dialect = (typeof DIALECTS)[number];

export const DIALECT_CHOICES = ['auto', ...DIALECTS] as const;
export type DialectChoice = (typeof DIALECT_CHOICES)[number];
