import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { startHBase } from '../../test/servers/hbase.ts';
import type { Case } from '../case.ts';
import { sinkwrightRun } from '../measure.ts';
import { TYPES } from '../stores/redis.ts';
import { COLUMNS, idSplits, usersCsv } from '../users.ts';

const ROWS = 500_000;

export default {
  title: "500,000 rows into HBase with numbers and booleans in HBase's binary forms, beside the same as text",
  target: { speed: 1 / 1.1, peakMiB: 200 },
  warmUps: 1,
  async setUp() {
    const hbase = await startHBase();
    const file = usersCsv(ROWS);
    const spec = {
      connection: hbase.connection,
      table: 'users',
      columnsMapping: Object.fromEntries(COLUMNS.slice(1).map((name) => [name, `d:${name}`])),
      rowKey: { from: COLUMNS[0] },
      trigger: { mode: 'once' },
      source: { files: { path: basename(file) }, schema: TYPES },
    };
    const encodings = { age: 'hbase', score: 'hbase', active: 'hbase' };
    let tableExists = false;
    return {
      rows: ROWS,
      baseline: { ...sinkwrightRun('HBaseStreamWriter', spec, [file]), name: 'text' },
      subject: { ...sinkwrightRun('HBaseStreamWriter', { ...spec, encodings }, [file]), name: 'encoded' },
      storePids: [hbase.pid],
      async reset() {
        if (tableExists) await hbase.dropTable('users');
        await hbase.createTable('users', ['d'], idSplits(4));
        tableExists = true;
      },
      verify: async () => assert.equal(await hbase.count('users'), ROWS),
      stop: () => hbase.stop(),
    };
  },
} satisfies Case;
