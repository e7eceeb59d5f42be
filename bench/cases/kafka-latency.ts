import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { redis as redisPrograms } from '../../scripts/tools/catalog.ts';
import { startKafka } from '../../test/servers/kafka.ts';
import { startRedis } from '../../test/servers/redis.ts';
import { startDaemon } from '../../test/support/daemon.ts';
import { eventually } from '../../test/support/eventually.ts';
import { tempFolder } from '../../test/support/folders.ts';
import type { Case, Contender } from '../case.ts';
import { BUILT_CLI } from '../measure.ts';
import { jsonLine, PARTITIONS } from '../stores/kafka.ts';
import { HASHES } from '../stores/redis.ts';
import { writeRows } from '../users.ts';

const PER_SECOND = 5000;
/** The first are not counted, since both sides are still compiling then. */
const WARM_ROWS = 3 * PER_SECOND;
const ROWS = 8 * PER_SECOND;

const percentile = (values: number[], share: number) =>
  values.toSorted((left, right) => left - right)[Math.floor((values.length - 1) * share)];

/**
 * In milliseconds: from the producer's clock in a row, to Redis's own when it ran that row's command. The clock is marked
 * text, so that it also shows inside the payload of a RESTORE.
 */
const delaysIn = (monitored: string) =>
  [...monitored.matchAll(/^(\d+)\.(\d{6}) .*<sent (\d+)>/gm)].map(
    ([, seconds, micros, sent]) => (Number(seconds + micros) - Number(sent)) / 1000,
  );

export default {
  title: `From produce to readable in Redis at ${PER_SECOND} rows a second; the time is the 99th percentile`,
  target: { speed: 0.5, peakMiB: 200 },
  warmUps: 1,
  async setUp() {
    const [kafka, redis, { cli }] = await Promise.all([startKafka({ optimised: true }), startRedis(), redisPrograms()]);
    const file = writeRows('users.jsonl', ROWS, (values) => jsonLine(values, ',"sent":"<sent $NOW>"'));
    const figures = new Map<string, number[][]>();
    const stored = (count: number) => eventually(async () => (await redis.cli('DBSIZE')) === String(count));
    let topics = 0;

    const contender = (name: string, argumentsFor: (topic: string) => string[]): Contender => ({
      name,
      async run() {
        const topic = `users-${++topics}`;
        await kafka.createTopic(topic, PARTITIONS);
        await kafka.produce(topic, [{ value: '{"user_id":0,"name":"first"}' }]);
        const monitor = startDaemon(cli, ['-p', String(redis.port), 'MONITOR']);
        const consumer = startDaemon(process.execPath, argumentsFor(topic));
        await stored(1);
        await kafka.produceFile(topic, file, { perSecond: PER_SECOND, settings: { 'linger.ms': 0 } });
        await stored(ROWS + 1);
        const peakKiB = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${consumer.pid}/status`, 'utf8'))![1];
        await eventually(() => delaysIn(monitor.log()).length === ROWS);
        const delays = delaysIn(monitor.log()).slice(WARM_ROWS);
        await Promise.all([consumer.stop(), monitor.stop()]);
        const [p50, p99] = [percentile(delays, 0.5), percentile(delays, 0.99)];
        figures.set(name, [...(figures.get(name) ?? []), [p50, p99]]);
        console.error(`  p50 ${p50.toFixed(2)} ms, p99 ${p99.toFixed(2)} ms`);
        return { seconds: p99 / 1000, peakMiB: Number(peakKiB) / 1024 };
      },
    });
    const { bootstrapServers } = kafka;
    const bare = join(import.meta.dirname, '../stores/bare-consumer.ts');

    return {
      baseline: contender('a bare consumer', (topic) => [bare, bootstrapServers, topic, String(redis.port)]),
      subject: contender('sinkwright run', (topic) => {
        const source = { kafka: { bootstrapServers, topic, groupId: topic } };
        const trigger = { mode: 'continuous', interval: '1 second' };
        const spec = { host: redis.host, port: redis.port, ...HASHES, trigger, source };
        const writer = { apiVersion: 'sinkwright.dev/v1', kind: 'RedisWriter', metadata: { name: 'bench' }, spec };
        return [BUILT_CLI, 'run', '-f', tempFolder({ 'writer.yaml': JSON.stringify(writer) })];
      }),
      reset: () => redis.cli('FLUSHALL', 'SYNC'),
      verify: async () => assert.equal(await redis.cli('DBSIZE'), String(ROWS + 1)),
      async stop() {
        for (const [name, [, ...counted]] of figures) {
          const median = (at: number) =>
            percentile(
              counted.map((run) => run[at]),
              0.5,
            )?.toFixed(2);
          console.log(`kafka-latency, ${name}: p50 ${median(0)} ms, p99 ${median(1)} ms`);
        }
        await Promise.all([kafka.stop(), redis.stop()]);
      },
    };
  },
} satisfies Case;
