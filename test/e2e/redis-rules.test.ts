import { expect, test } from 'vitest';
import { pathOf } from '../../src/kubernetes/resources.ts';
import { inlong, REFUSED_AT_APPLY, spark } from '../unit/redis/refused-specs.ts';
import { api, newTenant, resource } from './support/tenant.ts';

test("apply keeps a RedisWriter's quoted settings, and refuses those that contradict each other", async (context) => {
  const { namespace } = await newTenant(context);
  const attempt = (spec: object) =>
    api.create(
      `${pathOf('RedisWriter', namespace)}?dryRun=All&fieldValidation=Strict`,
      resource('RedisWriter', 'users', spec),
    );

  const options = { model: 'binary', 'filter.keys.by.type': 'true', 'key.column': 'id', ttl: '60', 'scan.count': 240 };
  for (const spec of [
    { ...spark, port: '6379', dbNum: '2', mode: 'overwrite', options },
    { ...spark, mode: 'append', options: { ...options, 'filter.keys.by.type': true }, trigger: { mode: 'once' } },
    inlong({
      'data-type': 'BITMAP',
      'schema-mapping-mode': 'STATIC_KV_PAIR',
      'sink.batch-size': '1',
      'expire-time': 500,
    }),
    { view: 'v', inlong: { 'redis-mode': 'sentinel', 'master.name': 'm', 'sentinels.info': 'a:1', format: 'json' } },
  ]) {
    expect(await attempt(spec)).toMatchObject({ spec });
  }
  for (const [spec, message] of REFUSED_AT_APPLY) {
    await expect.soft(attempt(spec), JSON.stringify(spec)).rejects.toThrow(message);
  }
  await expect(attempt(inlong({ 'data-type': 'ZSET' }))).rejects.toThrow('BITMAP');
});
