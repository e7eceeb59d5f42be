import { CONTROL_PLANE_FAULTS } from './control-plane.ts';
import type { Fault } from './fault.ts';
import { HBASE_FAULTS } from './hbase.ts';
import { NETWORK_FAULTS } from './network.ts';
import { REDIS_FAULTS } from './redis.ts';
import { SOURCE_FAULTS } from './sources.ts';
import { WORKER_FAULTS } from './workers.ts';

export const FAULTS: Record<string, Fault> = {
  ...WORKER_FAULTS,
  ...NETWORK_FAULTS,
  ...CONTROL_PLANE_FAULTS,
  ...REDIS_FAULTS,
  ...HBASE_FAULTS,
  ...SOURCE_FAULTS,
};
