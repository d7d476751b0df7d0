/** The settings that the command, a launch, `hartbeat.json` and the library share. `declarations.ts` has the table of them. */

export * from './kinds';
export { NAMED } from './names';
export { resolvedFrom, withPaths } from './paths';
export * from './stored';
