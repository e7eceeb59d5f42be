import type { Case } from '../case.ts';
import { ROWS, TYPES } from '../stores/redis.ts';
import { twoLoads } from '../stores/sql.ts';
import { usersCsv } from '../users.ts';

const query = (month: string) =>
  `select user_id, upper(name) as name, concat_ws(':', city, age + 1) as place, ${month} as month from source where age >= 0`;

export default {
  title: "1,000,000 rows through row-by-row SQL in Spark's dialect, beside the same in DuckDB's",
  target: { speed: 0.8 },
  setUp() {
    const load = { files: [usersCsv(ROWS)], keys: ROWS };
    return twoLoads(
      ROWS,
      { ...load, name: 'dialect: duckdb', sql: query("strftime(signed_up, '%Y-%m')"), view: { schema: TYPES } },
      {
        ...load,
        name: 'dialect: spark',
        sql: query("date_format(signed_up, 'yyyy-MM')"),
        view: { schema: TYPES, dialect: 'spark' },
      },
      ([id, name, , city, age, , , day]) => [
        'HSET',
        `users:${id}`,
        'name',
        name.toUpperCase(),
        'place',
        `${city}:${Number(age) + 1}`,
        'month',
        day.slice(0, 7),
      ],
    );
  },
} satisfies Case;
