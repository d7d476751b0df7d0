/** Answers the `ecall`s of a program that has no trap handler, and notices when one with no start-up code is done. */

import { type Dialect, RETURN_OFFSET } from '../../firmware/hosting';
import { A0 } from '../../isa/register-names';
import { type Restore, saveFields } from '../../support/saving';
import { BLOCKED, type Convention, type Host, Refusal, type Service } from './host';
import { NEWLIB } from './newlib';
import { RARS } from './rars';
import { unknownToVenus, VENUS } from './venus';

export interface ServiceSetting {
  readonly dialect: Dialect;
  readonly heap: number;
  /** The end of the code, if running into it ends the program. */
  readonly end: number | undefined;
  readonly echoes: boolean;
}

/** Where RARS and newlib give one number two meanings, a GNU program gets newlib's. */
const CONVENTIONS: Record<'gnu' | 'rars', Convention> = { gnu: { ...RARS, ...NEWLIB }, rars: RARS };

const FLOATING_POINT_DIALOGS = [52, 53, 58, 60];

export class Services {
  private dialect: Dialect = 'gnu';
  private end: number | undefined;

  constructor(private readonly host: Host) {}

  attach({ dialect, heap, end, echoes }: ServiceSetting): void {
    this.dialect = dialect;
    this.end = end;
    Object.assign(this.host, { heapStart: heap, heapEnd: heap, echoes });
  }

  save(): Restore {
    return saveFields(this.host);
  }

  /** Whether the address is the end of the program's code, or where `main` returns to. */
  isEnd(address: number): boolean {
    return this.end !== undefined && (address === this.end || address === this.end + RETURN_OFFSET);
  }

  /** Ends the program if the first hart has come to its end. Any other hart sleeps there. */
  finishesAt(address: number): boolean {
    if (!this.isEnd(address)) return false;
    const { hart } = this.host;
    if (hart.id === 0) this.host.exit(address === this.end ? 0 : this.host.argument(0));
    else hart.park();
    return true;
  }

  call(): 'done' | 'blocked' | Refusal {
    const { host } = this;
    const service = this.wanted();
    if (!service) return new Refusal(this.explainUnknown());
    try {
      const result = service(host);
      if (result !== undefined) host.hart.writeRegister(A0, result);
      return 'done';
    } catch (thrown) {
      if (thrown instanceof Refusal) return thrown;
      if (thrown === BLOCKED) return 'blocked';
      throw thrown;
    }
  }

  private wanted(): Service | undefined {
    const { host, dialect } = this;
    if (dialect !== 'venus') return CONVENTIONS[dialect][host.argument(7)];
    return VENUS[host.argument(0)] ?? (host.argument(7) in RARS ? undefined : unknownToVenus);
  }

  private explainUnknown(): string {
    const [a0, a7] = [this.host.argument(0) | 0, this.host.argument(7) | 0];
    const choose = (name: string, register: string): string =>
      `If it is written for ${name}, which takes the number in ${register}, ` +
      `set "dialect" to "${name.toLowerCase()}" in hartbeat.json or pass --dialect ${name.toLowerCase()}`;
    if (this.dialect === 'venus') return `a0 = ${a0} is no service of Venus. ${choose('RARS', 'a7')}`;
    if (FLOATING_POINT_DIALOGS.includes(a7))
      return `service ${a7} of RARS is a dialog for floating point, which Hartbeat does not have; use 2, 3, 6 or 7`;
    return `a7 = ${a7} is no service of RARS or newlib. ${choose('Venus', 'a0')}`;
  }
}
