import { expect, test } from 'vitest';
import { eventually } from '../../support/eventually.ts';
import { type KafkaWorld, numbered } from './kafka-world.ts';
import { numbersIn } from './stores.ts';
import { CONTINUOUS, Crew, ONCE, range } from './support.ts';

const GO_ON = { failOnDataLoss: false };

export function testOffsets({ newTopic, redis, kafka }: KafkaWorld) {
  test("reads only committed records, and Kafka's tool shows the lag down to 0", async () => {
    const [topic, table] = await Promise.all([newTopic(), redis.table()]);
    const groupId = topic.name;
    const crew = new Crew(table.job(topic.source({ groupId })));
    await topic.produce(numbered(0, 3));
    await topic.produce(numbered(100, 103), { transaction: 'aborted' });
    await topic.produce(numbered(3, 6), { transaction: 'committed' });
    await topic.produce(numbered(103, 106), { transaction: 'aborted' });
    await crew.load();
    expect(await numbersIn(table)).toEqual(range(0, 3));
    expect(await kafka.describeGroup(groupId)).toEqual([{ partition: 0, offset: 3, lag: 9 }]);

    const worker = crew.start(CONTINUOUS);
    await kafka.endTransaction('committed', true);
    await kafka.endTransaction('aborted', false);
    // The same producer commits after its abort, and then the topic ends in aborted records and a marker.
    await topic.produce(numbered(6, 9), { transaction: 'aborted' });
    await kafka.endTransaction('aborted', true);
    await topic.produce(numbered(106, 109), { transaction: 'aborted' });
    await kafka.endTransaction('aborted', false);
    await eventually(async () =>
      expect(await kafka.describeGroup(groupId)).toEqual([{ partition: 0, offset: 22, lag: 0 }]),
    );
    expect(await worker.stop()).toMatchObject({ rowsRead: 9, lag: { records: 0, seconds: 0 } });
    expect(await numbersIn(table)).toEqual(range(0, 9));

    // In one fetch this time, where the aborted and the committed are side by side.
    const again = await redis.table();
    await new Crew(again.job(topic.source())).load();
    expect(await numbersIn(again)).toEqual(range(0, 9));
  });

  test('once reads to the ends that it saw at its start, and the next run goes on from there', async () => {
    const [topic, table] = await Promise.all([newTopic(2), redis.table()]);
    const padded = (from: number, to: number) =>
      range(from, to).map((n) => ({ partition: n % 2, value: JSON.stringify({ id: n, n }).padEnd(10_000) }));
    // Several fetches long, and the store takes nothing until the later records are there.
    await topic.produce(padded(0, 600));
    const crew = new Crew(table.job(topic.source()));
    await redis.server().cli('CLIENT', 'PAUSE', 60_000, 'WRITE');
    const worker = crew.start(ONCE);
    await eventually(() => worker.report()?.lag?.records === 600);
    await topic.produce(padded(600, 700));
    await eventually(() => worker.report()?.lag?.records === 700);
    await redis.server().cli('CLIENT', 'UNPAUSE');
    expect(await worker.done).toMatchObject({ state: 'Complete', rowsRead: 600, lag: { records: 100 } });
    expect(await numbersIn(table)).toEqual(range(0, 600));
    expect(await crew.load()).toMatchObject({ rowsRead: 700 });
  });

  test('begins where startingOffsets or a reset says, but reads an added partition whole', async () => {
    const topic = await newTopic(2);
    const day = (n: number) => `2024-03-0${n}T00:00:00Z`;
    await topic.produce(
      numbered(1, 7, 2).map((record, index) => ({ ...record, timestamp: Date.parse(day(index + 1)) })),
    );
    const [timed, late] = await Promise.all([redis.table(), redis.table()]);
    await new Crew(timed.job(topic.source({ startingOffsets: day(6) }))).load();
    expect(await numbersIn(timed)).toEqual([6]);

    const crew = new Crew(late.job(topic.source({ startingOffsets: 'latest' })));
    expect(await crew.load()).toMatchObject({ rowsRead: 0 });
    await kafka.growTopic(topic.name, 3);
    await topic.produce(numbered(7, 10, 3));
    await crew.load();
    expect(await numbersIn(late)).toEqual([7, 8, 9]);
    crew.reset(day(4));
    await crew.load();
    expect(await numbersIn(late)).toEqual(range(4, 10));
    crew.reset('earliest');
    await crew.load();
    expect(await numbersIn(late)).toEqual(range(1, 10));
  });

  test.for([CONTINUOUS, { trigger: { mode: 'processingTime' } }])(
    'workers share the partitions, and scaling or adding partitions loses nothing ($trigger.mode)',
    async (trigger) => {
      const [topic, table] = await Promise.all([newTopic(3), redis.table([], null)]);
      const crew = new Crew(table.job(topic.source(), { ...trigger, maxRowsPerSecond: 2000 }));
      const scale = (count: number) => range(0, count).map((index) => crew.start({}, { index, count }));
      const stop = (workers: ReturnType<typeof scale>) => Promise.all(workers.map((worker) => worker.stop()));
      await topic.produce(numbered(0, 3000, 3));
      let workers = scale(2);
      await eventually(async () => (await table.count()) > 500);
      await stop(workers);

      workers = scale(5);
      await eventually(async () => (await table.count()) > 1500);
      await kafka.growTopic(topic.name, 5);
      await topic.produce(numbered(3000, 4000, 5));
      await eventually(async () => (await table.count()) === 4000);
      const results = await stop(workers);
      expect(results.slice(3).map(({ rowsRead }) => rowsRead)).toEqual([200, 200]);

      workers = scale(1);
      await eventually(() => workers[0].report()?.state === 'Running');
      await kafka.growTopic(topic.name, 6);
      await topic.produce(numbered(4000, 4600, 6));
      await eventually(() => crew.total('rowsRead') >= 4600);
      await stop(workers);
      expect(await numbersIn(table)).toEqual(range(0, 4600));
      expect(crew.total('rowsRead')).toBe(4600);
    },
  );

  test('offsets lost to retention stop the writer, unless the jump is allowed', async () => {
    const [topic, table] = await Promise.all([newTopic(), redis.table()]);
    const crew = new Crew(table.job(topic.source()));
    await topic.produce(numbered(0, 5));
    await crew.load();
    await topic.produce(numbered(5, 10));
    await kafka.deleteRecords(topic.name, 0, 5);
    await crew.load();
    await topic.produce(numbered(10, 20));
    await kafka.deleteRecords(topic.name, 0, 14);
    const message = `Offsets 10 to 13 of partition 0 of topic ${topic.name} were removed before they were read`;
    expect(await crew.failure()).toMatch(new RegExp(`^InputLost: ${message}.*kafka.failOnDataLoss`));
    expect(await crew.start(CONTINUOUS).done).toMatchObject({ state: 'Failed', reason: 'InputLost' });
    expect(await numbersIn(table)).toEqual(range(0, 10));
    await crew.load({ source: topic.source(GO_ON) });
    expect(await numbersIn(table)).toEqual([...range(0, 10), ...range(14, 20)]);
    expect(crew.warnings.join()).toContain(message);

    // With nothing left to read, the jump itself must be committed.
    await topic.produce(numbered(20, 22));
    await kafka.deleteRecords(topic.name, 0, 22);
    await crew.load({ source: topic.source(GO_ON) });
    expect(await crew.load()).toMatchObject({ rowsRead: 16, lag: { records: 0 } });
  });

  test('a topic that was made again reuses no cursor and no generated key', async () => {
    const [topic, table] = await Promise.all([newTopic(2), redis.table([], null)]);
    const remake = async (from: number, to: number, partitions: number) => {
      await kafka.deleteTopic(topic.name);
      await eventually(() => kafka.createTopic(topic.name, partitions));
      await topic.produce(numbered(from, to, partitions));
    };
    const crew = new Crew(table.job(topic.source()));
    await topic.produce(numbered(0, 4, 2));
    const worker = crew.start(CONTINUOUS);
    await eventually(async () => (await table.count()) === 4);
    await remake(4, 12, 2);
    expect(await worker.done).toMatchObject({ state: 'Failed', reason: 'InputReplaced' });
    expect(await crew.failure()).toMatch(/^InputReplaced: .*deleted and made again/);
    expect(await numbersIn(table)).toEqual(range(0, 4));

    const allowed = crew.start({ ...CONTINUOUS, source: topic.source(GO_ON) });
    await eventually(async () => (await table.count()) === 12);
    await remake(12, 20, 1);
    await eventually(async () => (await table.count()) === 20);
    await allowed.stop();
    expect(await crew.load()).toMatchObject({ rowsRead: 20 });
    expect(await numbersIn(table)).toEqual(range(0, 20));
  });

  test('the gaps of a compacted topic are no loss', async () => {
    const settings = { 'cleanup.policy': 'compact', 'segment.ms': 1, 'min.cleanable.dirty.ratio': 0 };
    const [topic, table] = await Promise.all([newTopic(1, settings), redis.table()]);
    const crew = new Crew(table.job(topic.source()));
    const versions = (from: number, to: number) =>
      range(from, to).map((n) => ({ key: `k${n % 3}`, value: JSON.stringify({ id: n % 3, n }) }));
    await topic.produce(versions(0, 4));
    await crew.load();
    await topic.produce(versions(4, 30));
    await topic.produce(versions(30, 31));
    await eventually(async () => (await new Crew((await redis.table()).job(topic.source())).load()).rowsRead <= 4);
    expect(await crew.load()).toMatchObject({ lag: { records: 0 } });
    expect(await numbersIn(table)).toEqual([28, 29, 30]);
  });
}
