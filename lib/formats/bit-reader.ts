/** Reads bits, the most significant first. Reading past the end throws. */
export class BitReader {
  private at = 0;
  /** The low `count` bits are unread, and the others are zero. */
  private held = 0;
  private count = 0;

  constructor(private readonly bytes: Uint8Array) {}

  private take(): void {
    if (this.at >= this.bytes.length) throw new Error("ends early");
    this.held = (this.held << 8) | this.bytes[this.at++];
    this.count += 8;
  }

  /** Up to 32 bits. A full 32 come back signed. */
  read(bits: number): number {
    if (bits > 16) return (this.read(bits - 16) << 16) | this.read(16);
    while (this.count < bits) this.take();
    this.count -= bits;
    const value = this.held >>> this.count;
    this.held &= (1 << this.count) - 1;
    return value;
  }

  /** Counts the zeros before the next one, and passes both. */
  readUnary(): number {
    let zeros = 0;
    while (this.held === 0) {
      zeros += this.count;
      this.count = 0;
      this.take();
    }
    const position = 31 - Math.clz32(this.held);
    zeros += this.count - position - 1;
    this.count = position;
    this.held ^= 1 << position;
    return zeros;
  }

  skipToByte(): void {
    this.held = 0;
    this.count = 0;
  }
}
