import { COLUMNS, type Row } from '../model.ts';
import type { Input, InputScope } from './input.ts';

export type DatabaseName = 'postgres' | 'mysql';

/** A query pauses at each hundredth row, so that it lasts long enough to be cut off. */
const DIALECTS = {
  postgres: { group: '"group"', pause: 'pg_sleep(0.04) is not null' },
  mysql: { group: '`group`', pause: 'sleep(0.04) = 0' },
};

export async function database({ testbed, namespace, name }: InputScope, kind: DatabaseName): Promise<Input> {
  const { url, user, password, port, sql } = testbed.databases[kind];
  const { group, pause } = DIALECTS[kind];
  const table = `${namespace}_${name}`.replaceAll('-', '_');
  const columns = COLUMNS.map((column) => (column === 'group' ? group : column));
  const types = columns.map((column) => `${column} varchar(20)`);
  await sql(`create table ${table} (part int, place int, ${types.join()}, primary key (part, place));`);
  await testbed.cluster.apply(
    [{ apiVersion: 'v1', kind: 'Secret', metadata: { name }, stringData: { password } }],
    namespace,
  );
  const query = `select ${columns.join()} from (select * from ${table} order by part, place limit 1000000) sorted
    where case when place % 100 = 0 then ${pause} else true end`;
  const literals = (row: Row) => COLUMNS.map((column) => (row[column] === null ? 'null' : `'${row[column]}'`));
  return {
    spec: { database: { url, user, passwordFrom: { secretKeyRef: { name, key: 'password' } }, query } },
    ports: [port],
    laneOf: () => '0',
    add(number, rows) {
      const values = rows.map((row, place) => `(${number},${place},${literals(row).join()})`);
      return sql(`delete from ${table} where part = ${number}; insert into ${table} values ${values.join()};`);
    },
  };
}
