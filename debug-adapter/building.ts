/** One build for a launch or a restart: shows what it does, asks the editor what it must, and can be cancelled. */

import { InputError } from '../simulator';
import {
  type BuildHost,
  type BuildReport,
  type Choice,
  type CMakeSelection,
  type Consent,
  listOf,
} from '../simulator/project/model';
import { counted, printable } from '../simulator/support/format';
import { CancelledError } from '../simulator/toolchain/commands';
import { BUILD_PROGRESS, type Question } from './build-protocol';
import type { Client } from './client';

/** In milliseconds. What a build prints is sent in batches. */
const BATCH = 100;

export class Building implements BuildHost {
  private static lastId = 0;
  private readonly cancellation = new AbortController();
  readonly signal = this.cancellation.signal;
  private waiting: { readonly id: number; resolve(answer: unknown): void } | undefined;
  private lines: string[] = [];
  private timer: NodeJS.Timeout | undefined;
  private hasStarted = false;

  constructor(private readonly client: Client) {}

  async allow(consent: Consent): Promise<void> {
    if (this.client.isOurEditor && !(await this.ask({ kind: 'allow', ...consent }))) throw new CancelledError();
  }

  async choose(choice: Choice): Promise<string> {
    const names = choice.options.map(({ name }) => name);
    if (!this.client.isOurEditor && choice.namesake) return choice.namesake;
    if (!this.client.isOurEditor)
      throw new InputError(`there are several targets: ${listOf(choice.options)}. Name one in "target".`, {
        file: choice.folder,
      });
    const answer = await this.ask({ kind: 'choose', ...choice });
    const name = names.find((each) => each === answer);
    if (name === undefined) throw new CancelledError();
    return name;
  }

  async cmakeSelection(folder: string): Promise<CMakeSelection | undefined> {
    return this.client.isOurEditor
      ? ((await this.ask({ kind: 'cmake', folder })) as CMakeSelection | undefined)
      : undefined;
  }

  starting(command: string, folder: string): void {
    this.note(`running "${command}" in ${folder}`);
    this.showProgress(command);
  }

  /** Also for work that has no command to show. */
  showProgress(title: string): void {
    const { client, hasStarted } = this;
    const progressId = BUILD_PROGRESS;
    if (client.isOurEditor) client.send('hartbeat.building', { command: title });
    else if (client.showsProgress && hasStarted) client.send('progressUpdate', { progressId, message: title });
    else if (client.showsProgress) client.send('progressStart', { progressId, title, cancellable: true });
    this.hasStarted = true;
  }

  printed(line: string): void {
    this.lines.push(printable(line.replaceAll('\t', '  ')));
    this.timer ??= setTimeout(() => this.flush(), BATCH);
  }

  finished(report: BuildReport): void {
    this.flush();
    this.client.send('hartbeat.problems', report);
    const { length } = report.problems;
    if (report.succeeded && length > 0) this.client.note(`warning: the build gave ${counted(length, 'warning')}`);
  }

  note(text: string): void {
    this.flush();
    if (text.startsWith('warning: ')) this.client.notify('warning', text.replace('warning: ', ''));
    else this.client.note(text);
  }

  answer(id: unknown, answer: unknown): void {
    if (id === this.waiting?.id) this.waiting?.resolve(answer ?? undefined);
  }

  cancel(): void {
    this.cancellation.abort();
    this.waiting?.resolve(undefined);
  }

  /** To be called however the build has ended. */
  end(): void {
    const { client } = this;
    this.flush();
    if (client.isOurEditor) client.send('hartbeat.building', {});
    else if (client.showsProgress && this.hasStarted) client.send('progressEnd', { progressId: BUILD_PROGRESS });
  }

  private ask(question: Question): Promise<unknown> {
    if (this.signal.aborted) throw new CancelledError();
    return new Promise((resolve) => {
      this.waiting = { id: ++Building.lastId, resolve };
      this.client.send('hartbeat.question', { ...question, id: this.waiting.id });
    });
  }

  private flush(): void {
    const { client, lines } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    if (lines.length === 0) return;
    this.lines = [];
    client.send('output', { category: 'console', output: `${lines.join('\n')}\n` });
    const line = lines[lines.length - 1];
    if (client.isOurEditor) client.send('hartbeat.building', { line });
    else if (client.showsProgress && this.hasStarted)
      client.send('progressUpdate', { progressId: BUILD_PROGRESS, message: line });
  }
}
