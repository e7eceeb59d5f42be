import { join } from 'node:path';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../../support/folders.ts';
import { convertSample, convertText, findingsIn, SAMPLE_FILES, SAMPLES } from './support.ts';
import { loadFolder, ONCE } from '../../support/in-process.ts';

const action = (type: string, properties: object, view?: string) => ({
  name: view ?? type,
  actor: { type: `com.qwshen.etl.any.${type}`, properties },
  'output-view': view && { name: view },
});
const csv = (view: string, more: object = {}, type = 'FileReader') =>
  action(type, { format: 'csv', fileUri: `${view}.csv`, ddlSchemaString: 'id int, name string', ...more }, view);
const sql = (view: string, sqlString: string) => action('SqlTransformer', { sqlString }, view);
const redis = (view: string, more: object = {}) =>
  action('RedisWriter', { host: 'r', dbNum: 0, dbTable: 't', mode: 'append', view, ...more });
const pipelineText = (actions: object[], more: object = {}) =>
  JSON.stringify({ 'pipeline-def': { name: 'p', jobs: [{ name: 'j', actions }], ...more } }, null, 1);
const pipeline = (...actions: object[]) => convertText('p.json', pipelineText(actions));
const noted = (pattern: string | RegExp) =>
  expect.arrayContaining([
    typeof pattern === 'string' ? expect.stringContaining(pattern) : expect.stringMatching(pattern),
  ]);

test.each(SAMPLE_FILES)('%s gives manifests that validate, SQL that binds, and no password', async (name) => {
  const { yaml, valid, notes } = await convertSample(name, { input: 'rows.csv' });
  expect(valid).toBe(true);
  expect(findingsIn(yaml)).toEqual([]);
  expect(notes).not.toEqual(noted('SQL of DataView'));
  expect(yaml + notes.join()).not.toMatch(/\b007\b|sesame/);
});

describe('a lone actor', () => {
  test('keeps its settings, and its password as typed for the Secret', async () => {
    const { writers, secrets, notes } = await convertSample('redis-actor.yaml', { name: 'shop' });
    expect(writers).toEqual([
      {
        host: 'redis',
        port: 6379,
        dbNum: 4,
        dbTable: 'products',
        authPasswordFrom: { secretKeyRef: { name: 'shop-products', key: 'password' } },
        options: {
          model: 'hash',
          'filter.keys.by.type': true,
          'key.column': 'sku',
          ttl: 3600,
          'max.pipeline.size': 50,
        },
        mode: 'overwrite',
        view: 'All_Products',
      },
    ]);
    expect(secrets).toMatchObject([{ name: 'shop-products', values: { password: { text: '007' } } }]);
    expect(notes).toEqual(
      noted(
        'redis-actor.yaml:15: not carried over: options.scan.cuont: there is no such setting here; did you mean "scan.count"?',
      ),
    );
    expect(notes).toEqual(noted('redis-actor.yaml:11: changed: filter.keys.by.type now takes effect'));
    expect(notes).toEqual(noted('redis-actor.yaml:17: to do: write a DataView'));
  });

  test('is the same in YAML, JSON and XML', async () => {
    const [yaml, json, hbaseJson, hbaseXml] = await Promise.all(
      SAMPLE_FILES.slice(0, 4).map((name) => convertSample(name)),
    );
    expect(json.manifests).toEqual(yaml.manifests);
    expect(hbaseXml.manifests).toEqual(hbaseJson.manifests);
    expect(hbaseXml.writers[0]).toMatchObject({
      columnsMapping: { price: 'money:price' },
      rowKey: { concatenator: ' ' },
      trigger: { mode: 'processingTime' },
      'test.waittimeMS': 1500,
      pod: { mounts: [{ path: '/etc/hbase/conf', configMap: { name: 'hbase-site' } }] },
    });
    expect(hbaseXml.notes).toEqual(noted('hbase-actor.xml:15: changed: the trigger now takes effect'));
  });

  test("lets spark-redis's own options win, as they did", async () => {
    const { writers, secrets, notes } = await pipeline(
      redis('v', { authPassword: 'a', options: { table: 'real', auth: 'b', model: 'Binary' } }),
    );
    expect(writers[0]).toMatchObject({ dbTable: 'real', options: { model: 'hash' } });
    expect(secrets[0].values.password.text).toBe('b');
    expect(notes).toEqual(noted('dbTable: options.table beats it'));
  });

  test('with a value that has no counterpart is printed, and marked invalid', async () => {
    const { valid, writers, notes } = await pipeline(redis('v', { mode: 'ignore' }));
    expect([valid, writers[0].mode]).toEqual([false, 'ignore']);
    expect(notes).toEqual(noted(/p.json:\d+: to do: RedisWriter: spec.mode: must be append or overwrite/));
  });
});

describe('a pipeline', () => {
  test('follows includes, aliases and variables, and lists what it leaves', async () => {
    const { views, notes, secrets } = await convertSample('shop.yaml', { name: 'shop', claim: 'exports' });
    expect(views[1]).toEqual({
      files: {
        path: 'exports/today/products.csv',
        volume: { persistentVolumeClaim: { claimName: 'exports' } },
        format: 'csv',
        header: true,
        delimiter: ',',
        escape: '\\',
        bindBy: 'position',
      },
      schema: 'sku string, title string, price decimal(6,2)',
      dialect: 'spark',
      sql: expect.stringContaining('from source p left join makers m'),
      lookups: { makers: 'shop-makers' },
    });
    expect(secrets[0].values.password.text).toBeUndefined();
    expect(notes.filter((note) => note.includes('not carried over'))).toEqual([
      'read.yaml:9: not carried over: options.comment: there is no such setting here',
      'shop.yaml:4: not carried over: settings: there is no Spark session',
      'shop.yaml:45: not carried over: publish / archive (FileWriter): no converted Redis or HBase writer uses it',
    ]);
  });

  test('turns Kafka and Redis stream readers into views', async () => {
    const { views, secrets, notes } = await convertSample('clicks.json');
    expect(views).toMatchObject([
      {
        kafka: {
          topic: 'clicks',
          groupId: 'cache',
          startingOffsets: 'latest',
          failOnDataLoss: false,
          tls: {},
          sasl: { mechanism: 'SCRAM-SHA-512' },
        },
        schema: '`page id` long, tags array<string>',
      },
      { redisStream: { host: 'redis', key: 'visits', startingOffsets: 'earliest' } },
    ]);
    expect(secrets[0].values).toMatchObject({ username: { text: 'reader' }, password: { text: 'open sesame' } });
    expect(notes).toEqual(noted('with no outputMode upstream wrote nothing'));
  });

  const AVRO = '{"type": "record", "name": "Row", "fields": [{"name": "id", "type": "long"}]}';
  const volume = { persistentVolumeClaim: { claimName: 'input' } };
  test.each([
    [
      'FileReader',
      { format: 'avro', fileUri: 'hdfs://nn:8020/in' },
      { files: { path: 'hdfs:///in', format: 'avro', hdfs: { urls: ['http://nn:9870'] } } },
    ],
    [
      'KafkaReader',
      { bootstrapServers: 'k:1', topic: 't', valueSchema: { avroSchemaString: AVRO } },
      { kafka: { format: 'avro', avroSchema: AVRO } },
    ],
    ['KafkaReader', { bootstrapServers: 'k:1', topic: 't' }, { kafka: { format: 'text' }, schema: 'value binary' }],
    [
      'JdbcReader',
      {
        connection: {
          url: 'jdbc:postgresql://db/shop?sslmode=require&password=sesame',
          user: 'me',
          password: 'sesame',
          dbtable: '(select 1) q',
        },
      },
      { database: { url: 'postgres://db/shop', user: 'me', tls: {}, query: 'select 1', passwordFrom: {} } },
    ],
    [
      'DeltaReader',
      { sourcePath: 'file:///lake/t', options: { versionAsOf: 3 } },
      { delta: { path: '/lake/t', version: 3, volume } },
    ],
    [
      'IcebergReader',
      { table: 's3a://lake/t', filter: 'id > 1', options: { 'snapshot-id': '9007199254740993' } },
      { iceberg: { path: 's3://lake/t', snapshot: '9007199254740993' }, sql: 'select * from source where id > 1' },
    ],
  ])('turns a %s into a view (%#)', async (type, properties, view) => {
    const { valid, views, yaml, notes } = await pipeline(action(type, properties, 'v'), redis('v'));
    expect([valid, views], notes.join('\n')).toMatchObject([true, [view]]);
    expect(yaml + notes.join()).not.toContain('sesame');
  });

  test('reads a CSV with no header unless Spark was told of one', async () => {
    const { views } = await pipeline(
      csv('a', { options: { SEP: '\t', escape: '"' }, fileUri: 's3a://key:secret@bucket/a' }),
      redis('a'),
    );
    expect(views[0].files).toEqual({
      path: 's3://bucket/a',
      format: 'csv',
      header: false,
      delimiter: '\t',
      bindBy: 'position',
    });
  });

  test('passes on long separators and multiLine, and no escape without quotes', async () => {
    const filesOf = async (options) => {
      const { valid, views } = await pipeline(csv('a', { options }), redis('a'));
      expect(valid).toBe(true);
      return views[0].files;
    };
    expect(await filesOf({ sep: '||', multiLine: 'true' })).toMatchObject({ delimiter: '||', multiLine: true });
    const hive = await filesOf({ sep: '\\u0001', quote: '\\u0000' });
    expect([hive.delimiter, hive.quote, hive.escape]).toEqual(['\x01', '', undefined]);
  });

  test('picks the columns of a delimited flat file', async () => {
    const flat = action(
      'FlatFileReader',
      { format: 'delimited', fileUri: 'a', ddlFieldsString: 'price:2 decimal(4,1), id:0 int' },
      'a',
    );
    const { views } = await pipeline(flat, redis('a'));
    expect(views[0]).toMatchObject({
      schema: 'id int, _c1 string, price decimal(4,1)',
      sql: 'select price, id from source',
    });
  });

  test('names every undefined variable that it needs, and no other', async () => {
    const file = join(SAMPLES, 'shop.yaml');
    await expect(convertText(file, readFileSync(file, 'utf8'))).rejects.toThrow(
      /shop.yaml:36:15: \$\{shop.redis.host\} is not defined[^]*\nAdd --var shop.redis.host=... --var shop.redis.port=... --var shop.input=...$/,
    );
  });

  test('flags a variable that upstream ran as SQL, and takes the day of the run in its place', async () => {
    const text = pipelineText([csv('a', { fileUri: 'in/${day}' }), redis('a')], {
      variables: [{ name: 'day', value: 'current_date()' }],
    });
    expect((await convertText('p.json', text)).notes).toEqual(noted('to do: upstream computed ${day}'));
    const given = await convertText('p.json', text, { day: '${run.date-1d}' });
    expect([given.valid, given.views[0].files.path]).toEqual([true, 'in/${run.date-1d}']);
  });

  test.each([
    ['ORC files', [csv('v', { format: 'orc' })], 'its files are not csv'],
    [
      'an Oracle database',
      [action('JdbcReader', { connection: { url: 'jdbc:oracle:thin:@db' } }, 'v')],
      'its URL is not',
    ],
    ['MongoDB', [action('MongoReader', {}, 'v')], 'MongoReader has no counterpart'],
    ['a pattern of topics', [action('KafkaStreamReader', { bootstrapServers: 'k:1', topic: 'a.*' }, 'v')], 'one topic'],
    [
      'a table of the metastore',
      [sql('v', 'select * from warehouse.users')],
      'reads users, which no earlier action gives',
    ],
    [
      'two streams',
      [
        csv('a', {}, 'FileStreamReader'),
        csv('b', {}, 'FileStreamReader'),
        sql('v', 'select * from a join b using (id)'),
      ],
      'only plain views of files',
    ],
    [
      'a setrun over a table',
      [csv('a'), sql('v', 'setrun n = (select count(*) from a); select ${n} as n from a')],
      'setrun n reads a table; give its value with --var',
    ],
    ['a WITH named source', [csv('a'), sql('v', 'with source as (select 1 as id) select id from a')], 'rename that'],
    ['a missing SQL file', [action('SqlTransformer', { sqlFile: 'gone.sql' }, 'v')], 'gone.sql: no such file'],
  ])('keeps the writer of a view over %s, and says why the view is missing', async (_, actions, why) => {
    const { views, writers, notes, valid } = await pipeline(...actions, redis('v'));
    expect([views, writers[0].view, valid]).toEqual([[], 'v', false]);
    expect(notes).toEqual(noted(new RegExp(`^p.json:\\d+: not carried over: the view v: .*${why}`)));
  });

  test.each([
    ['a function that is not translated', {}, 'select kurtosis(id) as y from a', 'kurtosis is not supported'],
    [
      'the same where the columns are unknown',
      { ddlSchemaString: null },
      'select kurtosis(id) as y from a',
      'kurtosis is not supported',
    ],
    ['a column that the schema lacks', {}, 'select nmae from a', 'nmae'],
  ])('is invalid for SQL with %s', async (_, reader, query, why) => {
    const { notes, valid } = await pipeline(csv('a', reader), sql('v', query), redis('v'));
    expect([valid, notes]).toEqual([false, noted(new RegExp(`^p.json:\\d+: to do: rewrite the SQL .*${why}`))]);
  });

  test('lists a setting that stands outside the properties', async () => {
    const { notes } = await pipeline(csv('a'), { ...redis('a'), ttl: 5 });
    expect(notes).toEqual(noted('not carried over: ttl: upstream reads nothing'));
  });

  const rowsOf = async ({ views, valid, notes }, files, writer = {}) => {
    expect(valid, notes.join('\n')).toBe(true);
    const [main, ...others] = views
      .map((view) => ({ ...view, files: { ...view.files, volume: undefined, settleTime: '0s' } }))
      .reverse();
    const lookups = Object.fromEntries(others.map((view) => ['b', view]));
    const { rows, message } = await loadFolder(tempFolder(files), main, { lookups, writer });
    return message ?? rows;
  };

  test('keeps each step as it is written', async () => {
    const first =
      "select /*+ repartition(3) */ id, 'a\n  b' as text, name -- why\nfrom a lateral view posexplode(array(1)) t as p, n -- end";
    const converted = await pipeline(
      csv('a'),
      sql('b', first),
      sql('v', "select text, regexp_replace(name, 'n', 'm') as v from b"),
      redis('v'),
    );
    expect(await rowsOf(converted, { 'a.csv': '1,ann\n' })).toEqual([{ text: 'a\n  b', v: 'amm' }]);
  });

  test("fills in the variables that SQL sets, and keeps a run's day open", async () => {
    const sets = `set who = concat('\${name}', '!'); setrun six = (select 2 * 3); setrun word = (select upper("it's"));
      setrun today = (select current_date()); select * from a`;
    const query =
      "set from = (select * from b); select ${who} as who, '${six}th' as six, ${word} as word, ${today} = string(current_date()) as now from ${from}";
    const converted = await convertText(
      'p.json',
      pipelineText([csv('a'), sql('b', sets), sql('v', query), redis('v')]),
      { name: 'ann' },
    );
    expect(converted.views[0].sql).toContain('cast(((select current_date())) as string)');
    expect(await rowsOf(converted, { 'a.csv': '1,x\n' })).toEqual([
      { who: 'ann!', six: '6th', word: "IT'S", now: 'true' },
    ]);
  });

  test('joins two streams once one is a lookup, whenever either was read', async () => {
    const stream = (view) => csv(view, { addTimestamp: true }, 'FileStreamReader');
    const query = `select a.id, b.name from a left join b on a.id = b.id
      and b.__timestamp between a.__timestamp and a.__timestamp + interval 60 seconds`;
    const text = pipelineText([stream('a'), stream('b'), sql('v', query), redis('v')]);
    expect((await convertText('p.json', text)).notes).toEqual(noted('--lookup b reads that one as a table'));
    const converted = await convertText('p.json', text, {}, { lookup: ['B'] });
    expect(converted.notes).toEqual(noted('changed: b is now a lookup'));
    expect(converted.views[1].lookupRefresh).toBe('1 minute');
    expect(await rowsOf(converted, { 'a.csv': '1,x\n', 'b.csv': '1,ann\n' }, ONCE)).toEqual([{ id: '1', name: 'ann' }]);
  });

  test('puts inferred types before all other notes', async () => {
    const { notes } = await pipeline(csv('a', { ddlSchemaString: null, options: { inferSchema: true } }), redis('a'));
    expect(notes[0]).toContain('to do: add a schema with the types that Spark inferred');
    expect(notes.at(-1)).toContain('PersistentVolumeClaim');
  });
});

describe('names', () => {
  const namesOf = async (name: string, ...actions: object[]) =>
    (await convertText('p.json', pipelineText(actions, { name }))).manifests.map(
      ({ kind, metadata }) => `${kind}/${metadata.name}`,
    );

  test('are legal, stable, and differ between pipelines and within one', async () => {
    const sets = await Promise.all([
      namesOf('a-b', csv('c'), redis('c', { dbTable: 'c' })),
      namesOf('a', csv('b_c'), redis('b_c', { dbTable: 'b-c' })),
      namesOf('A B', csv('c'), redis('c', { dbTable: 'c' })),
      namesOf('a-b', csv('c', { fileUri: 'other' }), redis('c', { dbTable: 'c' })),
      namesOf(
        '数据'.repeat(50),
        csv('x'.repeat(200)),
        redis('x'.repeat(200), { dbTable: '*' }),
        redis('x'.repeat(200), { dbTable: '*' }),
      ),
    ]);
    expect(new Set(sets.flat()).size).toBe(11);
    for (const name of sets.flat()) expect(name).toMatch(/^\w+\/[a-z0-9]([-a-z0-9]{0,54}[a-z0-9])?$/);
    expect(await namesOf('a-b', csv('c'), redis('c', { dbTable: 'c', options: { ttl: 5 } }))).toEqual(sets[0]);
  });
});

describe('limits', () => {
  const convertIn = (files: Record<string, string>) => convertText(join(tempFolder(files), 'p.yaml'), files['p.yaml']);
  const including = (...files: string[]) =>
    `pipeline-def:\n  jobs:\n${files.map((file) => `    - include: ${file}\n`).join('')}`;

  test('a cycle of includes is refused', async () => {
    const files = {
      'p.yaml': including('a.yaml'),
      'a.yaml': 'job: {include: b.xml}',
      'b.xml': '<job include="a.yaml"/>',
    };
    await expect(convertIn(files)).rejects.toThrow(/b.xml:1:1: the includes form a cycle: .*a.yaml/);
  });

  test('includes that multiply are refused', async () => {
    const files = Object.fromEntries(
      Array.from({ length: 30 }, (_, n) => [`${n}.yaml`, `jobs: [{include: ${n + 1}.yaml}, {include: ${n + 1}.yaml}]`]),
    );
    await expect(convertIn({ ...files, '30.yaml': 'job: {name: a}', 'p.yaml': including('0.yaml') })).rejects.toThrow(
      'at most 256 files',
    );
  });

  test('variables that multiply are refused', async () => {
    const variables = Array.from({ length: 40 }, (_, n) => ({
      name: `v${n}`,
      value: n === 0 ? 'x' : `\${v${n - 1}}`.repeat(9),
    }));
    await expect(convertText('p.json', pipelineText([], { variables }))).rejects.toThrow(
      'variables expand to more than the limit',
    );
  });

  test('too many actions are refused', async () => {
    await expect(pipeline(...Array(1001).fill(csv('a')))).rejects.toThrow('at most 1000 actions');
  });

  test('SQL steps that multiply are refused', async () => {
    const steps = Array.from({ length: 40 }, (_, n) =>
      sql(`v${n + 1}`, `select * from v${n} union all select * from v${n}`),
    );
    expect((await pipeline(csv('v0'), ...steps, redis('v40'))).notes).toEqual(noted('longer than the limit'));
  });
});

test('a setting, a query or a password that the encoding has spoilt is left to do', async () => {
  const { notes } = await pipeline(
    csv('a'),
    sql('b', "select id, 'K\ufffdln' as name from a"),
    redis('b', { dbTable: 'caf\ufffd', authPassword: 'p\ufffdss' }),
  );
  const spoilt = notes.flatMap((note) => /to do: (\w+) has a character that is not UTF-8/.exec(note)?.[1] ?? []);
  expect(spoilt.sort()).toEqual(['authPasswordFrom', 'dbTable', 'sql']);
});

test('a view that is defined again is another lookup than the one that earlier steps joined', async () => {
  const { views } = await pipeline(
    csv('facts'),
    csv('names'),
    sql('once', 'select facts.id, names.name as before from facts join names on facts.id = names.id'),
    sql('names', 'select id, upper(name) as name from names'),
    sql('twice', 'select once.id, before, name from once join names on once.id = names.id'),
    redis('twice'),
  );
  expect(Object.keys(views.find(({ lookups }) => lookups).lookups)).toEqual(['names', 'names_']);
});
