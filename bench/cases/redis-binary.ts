import { constantColumn } from '../../src/columns/batch.ts';

import type { ScalarKind } from '../../src/columns/types.ts';
import { JavaRowWriter } from '../../src/encoding/java-serialization.ts';
import { cellsOf, WordWriter } from '../../src/encoding/words.ts';
import type { Case } from '../case.ts';
import { besideRedisPipe, HASHES, ROWS, typed, TYPES } from '../stores/redis.ts';
import { COLUMNS } from '../users.ts';

const KINDS: ScalarKind[] = ['long', 'string', 'string', 'string', 'int', 'double', 'boolean', 'date'];
const writer = new JavaRowWriter('UTC');
const out = new WordWriter(1024);
/** One row, filled again for each. From `Buffer.alloc`, a slice has readable bytes after it and so is never copied. */
const columns = KINDS.map((kind, index) =>
  cellsOf({
    ...constantColumn({ name: COLUMNS[index], type: { kind } }, '', 1),
    bytes: Buffer.alloc(128).subarray(0, 64),
  }),
);

/** Made ahead of the runs by our own serialiser, which the tests check against Java. */
function serialised(values: string[]): string {
  typed(values).forEach((value, index) => (columns[index].ends[0] = columns[index].bytes.write(value)));
  out.length = 0;
  writer.write(columns, 0, out);
  return out.written().toString('latin1');
}

export default {
  title: '1,000,000 typed CSV rows appended to Redis in the binary model',
  target: { speed: 0.6, peakMiB: 200 },
  setUp: () =>
    besideRedisPipe({
      rows: ROWS,
      spec: { ...HASHES, options: { ...HASHES.options, model: 'binary' } },
      schema: TYPES,
      encoding: 'latin1',
      commands: (values) => [['SET', `users:${values[0]}`, serialised(values)]],
    }),
} satisfies Case;
