export interface Measurement {
  seconds: number;
  cpuSeconds?: number;
  /** What the store's servers took meanwhile. */
  storeCpuSeconds?: number;
  peakMiB?: number;
  /** What was added to etcd meanwhile. */
  etcdKBPerSecond?: number;
}

export interface Contender {
  name: string;
  /** Where it loads another number than the comparison's. */
  rows?: number;
  run(): Promise<Measurement>;
}

export interface Comparison {
  /** The rows in one run, where a rate makes sense. */
  rows?: number;
  baseline: Contender;
  subject: Contender;
  /** The store's processes. */
  storePids?: number[];
  /** Puts the store in its starting state before each run. Not timed. */
  reset?(): Promise<unknown>;
  /** Throws unless the store's own client finds the right rows after a run. Not timed. */
  verify(contender: Contender): Promise<unknown>;
  stop?(): Promise<unknown>;
}

/** What each file in cases/ exports by default. The file's name is the case's. */
export interface Case {
  title: string;
  /** `speed` is the subject's rate over the baseline's. `cpuPerRow` and `storeCpu` are the most that it may take, as multiples too. */
  target?: { speed?: number; cpuPerRow?: number; storeCpu?: number; peakMiB?: number; etcdKBPerSecond?: number };
  /** Rounds that are verified but not counted, for a server that needs to warm up. Default: 0. */
  warmUps?: number;
  setUp(): Promise<Comparison>;
}
