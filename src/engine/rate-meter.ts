const WINDOW_MS = 5000;

/** Rows a second, from samples of a growing total. */
export class RateMeter {
  private readonly first: { at: number; total: number };
  private readonly samples: { at: number; total: number }[];

  constructor(total: number) {
    this.first = { at: performance.now(), total };
    this.samples = [this.first];
  }

  recent(total: number): number {
    const at = performance.now();
    this.samples.push({ at, total });
    while (at - this.samples[1].at >= WINDOW_MS) this.samples.shift();
    return this.since(this.samples[0], total);
  }

  overall(total: number): number {
    return this.since(this.first, total);
  }

  private since(start: { at: number; total: number }, total: number): number {
    return Math.ceil(((total - start.total) * 1000) / Math.max(1, performance.now() - start.at));
  }
}
