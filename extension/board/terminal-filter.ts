/** Keeps operating-system commands, which could set the clipboard or forge a link, out of what firmware prints. */

const ESCAPE = '\x1b';
const SHOWN_ESCAPE = '\u241b';
/** The form of `ESC ]` that is one character. */
const OSC = '\x9d';
/** A terminal passes over control characters after an escape, so a `]` behind them would still start a command. */
const HARMLESS_START = /^(?!\])[ -~]/;

export class TerminalFilter {
  /** An escape at the end of one text waits for the next, which decides what it starts. */
  private held = '';

  pass(text: string): string {
    const whole = this.held + text.replaceAll(OSC, '');
    this.held = whole.endsWith(ESCAPE) ? ESCAPE : '';
    const [first, ...escaped] = whole.slice(0, whole.length - this.held.length).split(ESCAPE);
    return first + escaped.map((rest) => (HARMLESS_START.test(rest) ? ESCAPE : SHOWN_ESCAPE) + rest).join('');
  }
}
