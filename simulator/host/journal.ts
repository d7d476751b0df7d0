/**
 * The host's answers to file calls, in order. A replay, such as the debugger's or the verifier's, gets the same answers
 * from here and changes no file a second time.
 */

export type Answer = Uint8Array | number;

/** Beyond this many bytes, what was read is not kept, and a replay reads the file again. */
const MOST_KEPT_BYTES = 64 * 2 ** 20;

export class Journal {
  private readonly answers: (Answer | undefined)[] = [];
  private keptBytes = 0;

  has(index: number): boolean {
    return index < this.answers.length;
  }

  answer<Given extends Answer>(index: number, ask: () => Given): Given {
    if (this.has(index)) return (this.answers[index] as Given | undefined) ?? ask();
    const answer = ask();
    const isKept = this.keptBytes + sizeOf(answer) <= MOST_KEPT_BYTES;
    this.answers.push(isKept ? answer : undefined);
    if (isKept) this.keptBytes += sizeOf(answer);
    return answer;
  }

  forgetFrom(index: number): void {
    for (const answer of this.answers.splice(index)) this.keptBytes -= sizeOf(answer);
  }
}

function sizeOf(answer: Answer | undefined): number {
  return typeof answer === 'object' ? answer.length : 0;
}
