/**
 * What the release exported only because the command and the debug adapter needed it. It keeps working for users of the
 * library. Our own code imports each from its module, where it is not deprecated.
 */

import './deprecated-members';

export {
  /** @deprecated These are exit statuses of the command. Use the `reason` of a `Stop`. */
  STOP_STATUS,
} from './engine/stop';
export {
  /** @deprecated `suggest` checks its options itself. */
  checkSuggestOptions,
  /** @deprecated `suggest` refuses a `top` that is too large, and names the limit. */
  MOST_CANDIDATES,
} from './explore/suggest';
export {
  /** @deprecated The keys of `Machine.registers` are these names, in the same order. */
  ABI_NAMES,
} from './isa/register-names';
export {
  /** @deprecated It reads the command's `--region`. Give a `Profiler` `{ name, where }`. */
  parseRegion,
} from './profile/regions/where';
export {
  /** @deprecated It is a limit of the command `compare`. */
  MOST_RUNS,
} from './profile/run-limit';
export {
  /** @deprecated It words the command's errors. Make an `InputError`. */
  fileError,
  /** @deprecated The `message` of an `InputError` starts with its place. */
  formatPlace,
} from './support/errors';
export {
  /** @deprecated Use `basename` of `node:path`. */
  baseName,
} from './support/file-name';
export {
  /** @deprecated It words the command's messages. Use `Intl.PluralRules`. */
  counted,
  /** @deprecated It words the command's messages. Use `Intl.NumberFormat`. */
  duration,
  /** @deprecated Use `toLocaleString('en-US')`. */
  grouped,
  /** @deprecated Use `toString(16)` and `padStart`. */
  hex,
  /** @deprecated Use `Intl.NumberFormat` with the style `percent`. */
  percent,
  /** @deprecated It words the command's messages. `JSON.stringify` also spells out control characters. */
  printable,
  /** @deprecated Use `Intl.NumberFormat` with `signDisplay`. */
  signed,
} from './support/format';
export {
  /** @deprecated `runSweep` refuses a plan that is too large, and names the limit. */
  SWEEP_LIMITS,
} from './sweep/model';
