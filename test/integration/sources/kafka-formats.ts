import { expect, test } from 'vitest';
import { runCli } from '../../support/cli.ts';
import { tempFolder } from '../../support/folders.ts';
import { type KafkaWorld, numbered } from './kafka-world.ts';
import { numbersIn } from './stores.ts';
import { Crew, ONCE, range } from './support.ts';

const SKIP = { badRows: { action: 'skip' } };
const change = (op: string, before: object | null, after: object | null) => ({
  before,
  after,
  source: { db: 'x' },
  op,
});

export function testFormats({ newTopic, redis, hbase, kafka }: KafkaWorld) {
  test.for(['gzip', 'snappy', 'lz4', 'zstd'])("reads what Java's producer compressed with %s", async (codec) => {
    const [topic, table] = await Promise.all([newTopic(), redis.table()]);
    // Batches of several blocks, which are larger than a segment once they are unpacked.
    const settings = {
      'compression.type': codec,
      'batch.size': 4 << 20,
      'max.request.size': 8 << 20,
      'linger.ms': 5000,
    };
    const padding = 'é'.repeat(600);
    const records = range(0, 2500).map((n) => ({ value: JSON.stringify({ id: n, n, padding }), header: 'ignored' }));
    await topic.produce(records, { settings });
    await new Crew(table.job(topic.source())).load();
    expect(await table.rows()).toEqual(Object.fromEntries(range(0, 2500).map((n) => [n, { n: String(n), padding }])));
  });

  test('reads records that are larger than a fetch, in every partition', async () => {
    const [topic, table] = await Promise.all([newTopic(2, { 'max.message.bytes': 4 << 20 }), redis.table()]);
    const records = numbered(0, 8, 2).map((record, n) => ({
      ...record,
      value: String(record.value).padEnd(n % 3 && 2 << 20),
    }));
    await topic.produce(records, { settings: { 'max.request.size': 4 << 20 } });
    await new Crew(table.job(topic.source())).load();
    expect(await numbersIn(table)).toEqual(range(0, 8));
  });

  test('an aggregation keeps its totals from one run to the next', async () => {
    const [topic, table] = await Promise.all([newTopic(2), redis.table()]);
    const sql = 'select n % 2 as id, count(*) as seen, sum(n) as total from source group by 1';
    const crew = new Crew(table.job({ ...topic.source({}, 'id int, n int'), sql }, { outputMode: 'update' }));
    for (const first of [0, 10]) {
      await topic.produce(numbered(first, first + 10, 2));
      await crew.load();
    }
    expect(await table.rows()).toEqual({ 0: { seen: '10', total: '90' }, 1: { seen: '10', total: '100' } });
  });

  test('reads CSV by the schema, and one malformed record takes no neighbour with it', async () => {
    const [topic, table] = await Promise.all([newTopic(), redis.table()]);
    const values = [
      'a;007;"x;\n""y"""',
      'b;"open',
      'c;1.50;\r\n',
      'd;1',
      'e;1;2\nf;3;4',
      Buffer.from('g;\xff;1', 'latin1'),
      'h;NO;z',
    ];
    await topic.produce(values.map((value) => ({ value })));
    const settings = { format: 'csv', delimiter: ';', metadataColumns: { offset: 'at' } };
    const result = await new Crew(table.job(topic.source(settings, 'id string, at int, p string, q string'))).load(
      SKIP,
    );
    expect(await table.rows()).toEqual({
      a: { at: '0', p: '007', q: 'x;\n"y"' },
      c: { at: '2', p: '1.50' },
      h: { at: '6', p: 'NO', q: 'z' },
    });
    expect(result.badRowSamples!.map((sample) => /offset (\d+)/.exec(sample)![1])).toEqual(['1', '3', '4', '5']);
  });

  test('adds key, partition, offset and timestamp as columns on request', async () => {
    const [topic, table] = await Promise.all([newTopic(2), redis.table()]);
    await topic.produce([
      { partition: 1, key: 'kéy', value: '{"id":"a"}', timestamp: Date.parse('2024-03-05T07:08:09.120Z') },
      { partition: 1, value: '{"id":"b","o":"its own"}', timestamp: Date.parse('2024-03-05T07:00:00Z') },
      { partition: 1, key: Buffer.from([0xff]), value: '{"id":"c"}' },
    ]);
    const metadataColumns = { key: 'k', partition: 'p', offset: 'o', timestamp: 't' };
    const result = await new Crew(table.job(topic.source({ metadataColumns }))).load({
      ...SKIP,
      timeZone: 'Europe/Oslo',
    });
    expect(await table.rows()).toEqual({
      a: { k: 'kéy', p: '1', o: '0', t: '2024-03-05 08:08:09.12' },
      b: { p: '1', o: '1', t: '2024-03-05 08:00:00.0' },
    });
    expect(result.badRowSamples).toEqual([expect.stringContaining('offset 2: its key is not UTF-8')]);

    const hex = await redis.table();
    const source = topic.source({ metadataColumns: { key: 'k' } }, 'id string, k binary');
    await new Crew(hex.job({ ...source, sql: 'select id, hex(k) as k from source where k is not null' })).load();
    expect(await hex.rows()).toEqual({ a: { k: '6BC3A979' }, c: { k: 'FF' } });
  });

  test("takes the broker's time where the topic says so", async () => {
    const [topic, table] = await Promise.all([
      newTopic(1, { 'message.timestamp.type': 'LogAppendTime' }),
      redis.table(),
    ]);
    const before = Date.now();
    await topic.produce([0, 1].map((id) => ({ value: `{"id":${id}}`, timestamp: 1000 + id * 1e12 })));
    await new Crew(table.job(topic.source({ metadataColumns: { timestamp: 't' } }))).load();
    const times = Object.values(await table.rows()).map(({ t }) => Date.parse(`${t}Z`));
    expect(times.map((time) => before <= time && time <= Date.now())).toEqual([true, true]);
  });

  test.for([['Redis', redis] as const, ['HBase', hbase] as const])(
    'applies Debezium events to %s, and a changed key leaves nothing behind',
    async ([, store]) => {
      const [topic, table] = await Promise.all([newTopic(), store.table(['name', 'city'])]);
      const user = (id: number, name: string, city: string | null = 'Oslo') => ({ id, name, city });
      const events = [
        change('r', null, user(1, 'Ann')),
        { schema: { type: 'struct' }, payload: change('c', null, user(2, 'Bo')) },
        change('c', null, user(3, 'Cy')),
        change('c', null, user(4, 'Di')),
        change('u', user(1, 'Ann'), user(10, 'Ann')),
        change('u', user(2, 'Bo'), user(2, 'Bob', null)),
        change('d', user(3, 'Cy'), null),
        null,
        change('u', null, user(4, 'Dee')),
        change('t', null, null),
        change('u', user(4, 'Dee'), { ...user(4, 'Dee'), id: 'four' }),
      ];
      await topic.produce(events.map((event) => ({ key: 'k', value: event && JSON.stringify(event) })));
      const source = topic.source({ format: 'debezium-json' }, 'id int, name string, city string');
      const result = await new Crew(table.job(source)).load(SKIP);
      expect(await table.rows()).toEqual({
        10: { name: 'Ann', city: 'Oslo' },
        2: { name: 'Bob' },
        4: { name: 'Dee', city: 'Oslo' },
      });
      expect(result.badRowSamples).toEqual([
        expect.stringContaining('9: truncates'),
        expect.stringContaining('10, column "id"'),
      ]);
      expect(result.rowsRead).toBe(result.rowsWritten + result.rowsRejected + result.rowsFiltered);
    },
  );

  test('a tombstone is counted and passed over, or deletes the row that its key names', async () => {
    const topic = await newTopic();
    const rows = ['a', 'b', 'c'].map((id) => ({ key: id, value: JSON.stringify({ id, n: 1 }) }));
    await topic.produce([...rows, { key: 'a', value: null }, { key: '{"id":"b"}', value: null }]);
    const keysAfter = async (settings: object, schema?: string, spec = {}) => {
      const table = await redis.table();
      const result = await new Crew(table.job(topic.source(settings, schema), spec)).load(SKIP);
      return { keys: Object.keys(await table.rows()).sort(), ...result };
    };
    expect(await keysAfter({})).toMatchObject({ keys: ['a', 'b', 'c'], rowsRead: 5, rowsWritten: 3, rowsFiltered: 2 });
    const schema = 'id string, n int';
    expect(await keysAfter({ tombstones: 'delete' }, schema)).toMatchObject({ keys: ['a', 'c'], rowsRejected: 1 });
    const byColumn = { tombstones: 'delete', metadataColumns: { key: 'id' } };
    expect(await keysAfter(byColumn, schema)).toMatchObject({ keys: ['b', 'c'], rowsRejected: 0 });
    expect(await keysAfter(byColumn, undefined, { rowKind: { delete: 'key' } })).toMatchObject({ keys: ['b', 'c'] });
  });

  test('keeps the two records of an update together at the end of a segment', async () => {
    const [topic, table] = await Promise.all([newTopic(), redis.table()]);
    const updates = range(0, 20).flatMap((n) => [
      { op: '-U', id: 'a', n },
      { op: '+U', id: 'a', n: n + 1 },
    ]);
    await topic.produce([{ op: '+I', id: 'a', n: 0 }, ...updates].map((row) => ({ value: JSON.stringify(row) })));
    await redis.server().cli('CONFIG', 'RESETSTAT');
    const result = await new Crew(table.job(topic.source())).load({ rowKind: { column: 'op' }, maxRowsPerSecond: 80 });
    expect(await table.rows()).toEqual({ a: { n: '20' } });
    expect(result.rowsRead).toBe(41);
    expect(await redis.server().cli('INFO', 'commandstats')).not.toContain('cmdstat_hdel');
  });

  test('preview shows the first rows, and tells the group nothing', async () => {
    const [topic, table] = await Promise.all([newTopic(), redis.table()]);
    await topic.produce(numbered(70, 73));
    const job = table.job(topic.source({ groupId: topic.name }), ONCE);
    const manifest = JSON.stringify({ apiVersion: 'sinkwright.dev/v1', metadata: { name: 'w' }, ...job });
    const { code, stdout, stderr } = await runCli(['preview', '-f', 'w.yaml'], {
      cwd: tempFolder({ 'w.yaml': manifest }),
    });
    expect(code, stderr).toBe(0);
    expect(stdout).toMatch(/HSET.*:72/);
    expect(await numbersIn(table)).toEqual([]);
    expect(await kafka.describeGroup(topic.name)).toEqual([]);
  });
}
