import { setTimeout as sleep } from 'node:timers/promises';
import { run } from '../../../scripts/tools/cache.js';
import { nft } from '../../../scripts/tools/operator.ts';
import { eventually } from '../../support/eventually.ts';
import type { Testbed } from '../testbed.ts';
import type { Fault } from './fault.ts';

/** Each ends the session of a worker that is in mid-read, and says whether there was one. */
const END_SESSION = {
  postgres: async ({ postgres }: Testbed['databases']) =>
    (await postgres.sql("select pg_terminate_backend(pid) from pg_stat_activity where wait_event = 'PgSleep'")) !== '',
  async mysql({ mysql }: Testbed['databases']) {
    const id = await mysql.sql("select id from information_schema.processlist where state = 'User sleep' limit 1");
    return id !== '' && (await mysql.sql(`kill ${id}`).then(() => true));
  },
};

/** Answers as a closed port does, until the returned function is called. */
async function closePort(port: number): Promise<() => Promise<unknown>> {
  const chain = `chain input { type filter hook input priority 0; tcp dport ${port} reject with tcp reset; }`;
  await run(await nft(), ['-f', '-'], { input: `table ip closed${port} {\n${chain}\n}\n` });
  return async () => run(await nft(), ['delete', 'table', 'ip', `closed${port}`]);
}

export const SOURCE_FAULTS: Record<string, Fault> = {
  'broker-restart': {
    weight: 1,
    lock: 'kafka',
    async inject({ testbed: { kafka }, random }) {
      const signal = random.pick(['SIGKILL', 'SIGTERM'] as const);
      await kafka.halt(signal);
      await sleep(random.between(0, 5000));
      await kafka.start();
      return signal;
    },
  },
  'database-cut': {
    weight: 1,
    async inject({ testbed, writers }) {
      const { plan, name } = writers.find(({ plan }) => plan.input in END_SESSION)!;
      const cut = () => END_SESSION[plan.input](testbed.databases);
      return eventually(cut, { timeoutMs: 3000, intervalMs: 1000 }).then(
        () => name,
        () => undefined,
      );
    },
  },
  'registry-away': {
    weight: 2,
    lock: 'registry',
    async inject({ testbed: { registry }, random }) {
      const reopen = random.chance(0.5) ? await closePort(registry.port) : undefined;
      registry.isAway = true;
      await sleep(random.between(4000, 12_000));
      registry.isAway = false;
      await reopen?.();
      return reopen ? 'a closed port' : 'HTTP 503';
    },
  },
  'namenode-away': {
    weight: 2,
    lock: 'hdfs',
    async inject({ testbed: { hdfs }, random }) {
      const reopen = random.chance(0.5) ? await closePort(hdfs.port) : undefined;
      if (!reopen) process.kill(hdfs.pid, 'SIGSTOP');
      await sleep(random.between(2000, 15_000));
      process.kill(hdfs.pid, 'SIGCONT');
      await reopen?.();
      return reopen ? 'a closed port' : 'frozen';
    },
  },
};
