/** Ends the lines of firmware for a terminal, on which a line feed or a carriage return alone does half the job. */

export class TerminalNewlines {
  /** The presses of Enter that sent a carriage return which has not come back. */
  private unechoed = 0;
  /** The last thing printed was such an echo, and got its line feed here. */
  private hasFed = false;

  typed(keys: string): void {
    this.unechoed += keys.split('\r').length - 1;
  }

  /** Any other carriage return stays as it is, so that a progress bar can overwrite its line. */
  pass(text: string): string {
    return text.replace(/\r|\n|[^\r\n]+/g, (part) => {
      const { hasFed } = this;
      const isEnd = part === '\r' || part === '\n';
      if (isEnd && hasFed && (part === '\n' || this.unechoed === 0)) {
        this.hasFed = part === '\r';
        return '';
      }
      this.hasFed = part === '\r' && this.unechoed > 0;
      if (isEnd && this.unechoed > 0) this.unechoed--;
      return part === '\n' || this.hasFed ? '\r\n' : part;
    });
  }
}
