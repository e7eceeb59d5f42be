export interface Sample {
  mebibytes: number;
  sockets: number;
  checkpointBytes: number;
}

/** The most that the last quarter may show, given the second. The first is the warm-up. */
const FLAT: Record<keyof Sample, (earlier: number) => number> = {
  mebibytes: (earlier) => earlier * 1.05,
  sockets: (earlier) => earlier + 1,
  checkpointBytes: (earlier) => earlier * 1.05,
};

const median = (values: number[]) => values.toSorted((left, right) => left - right)[values.length >> 1];

export function trendOf(samples: Sample[]): { quarters: Record<string, string>; grown: string[] } {
  const quarterOf = (_: Sample, index: number) => Math.floor((4 * index) / samples.length);
  const parts = [...Map.groupBy(samples, quarterOf).values()];
  const trends = (Object.keys(FLAT) as (keyof Sample)[]).map((measure) => ({
    measure,
    medians: parts.map((part) => median(part.map((sample) => sample[measure]))),
  }));
  return {
    quarters: Object.fromEntries(trends.map(({ measure, medians }) => [measure, medians.map(Math.round).join(' ')])),
    grown: trends.filter(({ measure, medians }) => !(medians[3] <= FLAT[measure](medians[1]))).map((it) => it.measure),
  };
}
