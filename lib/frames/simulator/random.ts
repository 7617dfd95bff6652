const GOLDEN = 0x9e3779b9;

/** MurmurHash3's finaliser: 32 well-mixed bits from any 32. */
export function scramble(bits: number): number {
  let mixed = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

/** Seeded numbers. Each `stream` of a seed is independent, so one option does not reshuffle what the others draw. */
export class Random {
  private state: number;

  constructor(seed: number, stream: string) {
    this.state = [...stream].reduce((state, letter) => scramble(state + letter.charCodeAt(0)), scramble(seed + GOLDEN));
  }

  bits(): number {
    this.state = (this.state + GOLDEN) | 0;
    return scramble(this.state);
  }

  /** Never quite `low` or `high`. */
  uniform(low: number = 0, high: number = 1): number {
    return low + ((high - low) * ((this.bits() >>> 0) + 0.5)) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.uniform(0, limit));
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(this.uniform(0, 2 * Math.PI));
  }
}

let normals: Float32Array | undefined;

/** 65,536 normal values with a mean of exactly 0. Picking from them is ten times quicker than drawing afresh. */
export function normalTable(): Float32Array {
  if (!normals) {
    const random = new Random(0, "normals");
    const half = Array.from({ length: 32768 }, () => random.normal());
    normals = Float32Array.from([...half, ...half.map((value) => -value)]);
  }
  return normals;
}
