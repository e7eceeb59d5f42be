import { expect, test } from 'vitest';
import { widenDecimals } from '../../../src/connectors/iceberg/manifests.ts';
import { readAvroFile } from '../../../src/formats/avro/values.ts';
import { container, record } from '../avro/support.ts';

async function partitionOf(hex: string, logicalType?: string) {
  const price = ['null', { type: 'fixed', name: 'price', size: hex.length / 2, logicalType, precision: 9, scale: 2 }];
  const entry = record({ data_file: record({ partition: record({ price }, 'Partition') }, 'File') });
  const { schema } = await readAvroFile('manifest', [container(entry, [])]);
  const partition = { price: Buffer.from(hex, 'hex') };
  widenDecimals(partition, schema);
  return partition.price.toString('hex');
}

test('a decimal partition is the same after its column was widened, and bytes stay as they are', async () => {
  expect(await partitionOf('00000096', 'decimal')).toBe(await partitionOf('0000000000000096', 'decimal'));
  expect(await partitionOf('ffffff6a', 'decimal')).toBe(await partitionOf('ffffffffffffff6a', 'decimal'));
  expect(await partitionOf('00000096')).toBe('00000096');
});
