/** Pseudo-random choices that are the same in every run, so that a fit can be reproduced. */
export class Random {
  private state = 0x2545f491;

  /** Uniform between 0 and 1, by Marsaglia's xorshift. */
  uniform(): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  /** A whole number from 0 to below `count`. */
  index(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** A positive number in the range, with every order of magnitude as likely as any other. */
  size([low, high]: readonly [number, number]): number {
    return low * (high / low) ** this.uniform();
  }

  /** Such a number, with either sign. */
  signed(range: readonly [number, number]): number {
    return (this.chance(0.5) ? 1 : -1) * this.size(range);
  }
}
