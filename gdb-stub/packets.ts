/** The framing of GDB's remote serial protocol. Packets are Latin-1 strings, one character for each byte. */

export const LARGEST_PACKET = 0x4000;

export interface PacketListener {
  packet(text: string): void;
  /** GDB's Ctrl-C. */
  interrupt(): void;
}

export class PacketChannel {
  usesAcknowledgements = true;
  private pending = '';
  private lastSent = '';

  constructor(
    private readonly write: (bytes: Buffer) => void,
    private readonly listener: PacketListener,
  ) {}

  receive(bytes: Buffer): void {
    this.pending += bytes.toString('latin1');
    while (this.pending !== '') {
      const [first] = this.pending;
      const length = first === '$' ? this.takePacket() : 1;
      if (length === 0) return;
      this.pending = this.pending.slice(length);
      if (first === '\x03') this.listener.interrupt();
      else if (first === '-') this.raw(this.lastSent);
    }
  }

  send(text: string): void {
    const escaped = text.replace(/[$#}*]/g, (special) => `}${String.fromCharCode(special.charCodeAt(0) ^ 0x20)}`);
    this.lastSent = `$${escaped}#${checksum(escaped)}`;
    this.raw(this.lastSent);
  }

  /** Returns how much of the input it has used, or 0 if the packet is not yet whole. */
  private takePacket(): number {
    const end = this.pending.indexOf('#');
    if (end < 0 || this.pending.length < end + 3)
      return this.pending.length > 4 * LARGEST_PACKET ? this.pending.length : 0;
    const text = this.pending.slice(1, end);
    const isIntact = checksum(text) === this.pending.slice(end + 1, end + 3).toLowerCase();
    if (this.usesAcknowledgements) this.raw(isIntact ? '+' : '-');
    if (isIntact)
      this.listener.packet(
        text.replace(/\}(.)/gs, (_, escaped: string) => String.fromCharCode(escaped.charCodeAt(0) ^ 0x20)),
      );
    return end + 3;
  }

  private raw(text: string): void {
    this.write(Buffer.from(text, 'latin1'));
  }
}

function checksum(text: string): string {
  const sum = Buffer.from(text, 'latin1').reduce((total, byte) => total + byte, 0);
  return (sum & 0xff).toString(16).padStart(2, '0');
}
