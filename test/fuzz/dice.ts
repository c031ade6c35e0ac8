/**
 * Choices that depend on nothing but a seed and the question asked.
 *
 * A stream of random numbers would give every later choice another outcome once shrinking removed an earlier one, and
 * the failure would be lost. With these, what is left of a case stays as it was.
 */
export class Dice {
  readonly seed: number;

  constructor(seed: number) {
    this.seed = seed;
  }

  /** Dice of their own for a part or a question. */
  of(salt: string | number): Dice {
    let hash = this.seed;
    if (typeof salt === "number") return new Dice(scramble(scramble(hash) ^ salt));
    for (let index = 0; index < salt.length; index++) hash = Math.imul(hash ^ salt.charCodeAt(index), 0x01000193);
    return new Dice(scramble(hash));
  }

  below(question: string, bound: number): number {
    return this.of(question).seed % bound;
  }

  chance(question: string, probability: number): boolean {
    return this.of(question).seed / 2 ** 32 < probability;
  }

  /** One of a fixed list. */
  pick<T>(question: string, options: readonly T[]): T {
    const option = options[this.below(question, options.length)];
    if (option === undefined) throw new Error(`Nothing to pick for "${question}".`);
    return option;
  }

  /** The parts in a random order, which any two of them keep when others are removed. */
  rank<T extends { readonly dice: Dice }>(question: string, parts: Iterable<T>): T[] {
    const dice = this.of(question);
    return [...parts].sort((a, b) => dice.of(a.dice.seed).seed - dice.of(b.dice.seed).seed);
  }

  /** The first by `rank`, of parts that are known not to be empty. */
  choose<T extends { readonly dice: Dice }>(question: string, parts: Iterable<T>): T {
    const [first] = this.rank(question, parts);
    if (!first) throw new Error(`Nothing to choose for "${question}".`);
    return first;
  }
}

function scramble(value: number): number {
  let hash = Math.imul(value ^ (value >>> 16), 0x7feb352d) + 0x9e3779b9;
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  return (hash ^ (hash >>> 16)) >>> 0;
}
