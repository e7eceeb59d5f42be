// Helm 4's --wait judges health with kstatus, as Flux does.
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import {
  cluster,
  configMap,
  csv,
  inConfigMap,
  newTenant,
  redisFor,
  resource,
  STREAMING,
  type Tenant,
} from './support/tenant.ts';

function deploy({ namespace }: Tenant, objects: object[], timeout = '150s') {
  const chart = tempFolder({
    'Chart.yaml': 'apiVersion: v2\nname: writers\nversion: 1.0.0\n',
    ...Object.fromEntries(objects.map((object, index) => [`templates/${index}.yaml`, JSON.stringify(object, null, 1)])),
  });
  return cluster.helm(
    'upgrade',
    '--install',
    'writers',
    chart,
    `--namespace=${namespace}`,
    '--wait',
    `--timeout=${timeout}`,
  );
}

test.concurrent(
  'Helm waits until loads are complete and streams run, and not for the suspended or the scheduled',
  async (context) => {
    const [tenant, redis] = await Promise.all([newTenant(context), redisFor(context)]);
    const spec = { ...redis.target, view: 'rows' };
    await deploy(tenant, [
      resource('RedisWriter', 'load', { ...spec, dbTable: 'load', mode: 'overwrite' }),
      resource('RedisWriter', 'stream', { ...spec, ...STREAMING }),
      resource('RedisWriter', 'suspended', { ...spec, mode: 'append', suspend: true, view: 'missing' }),
      resource('RedisWriter', 'scheduled', { ...spec, mode: 'append', schedule: '0 0 29 2 *' }),
      resource('DataView', 'rows', inConfigMap('rows')),
      configMap('rows', { 'users.csv': csv(1, 3) }),
    ]);
    const phases = (await tenant.list('RedisWriter')).map(({ metadata, status }) => [metadata.name, status.phase]);
    expect(Object.fromEntries(phases)).toEqual({
      load: 'Complete',
      stream: 'Running',
      suspended: 'Suspended',
      scheduled: 'Scheduled',
    });
    expect(await redis.cli('hget', 'load:3', 'name')).toBe('user3');

    await cluster.helm('uninstall', 'writers', `--namespace=${tenant.namespace}`, '--wait');
    expect([await tenant.list('RedisWriter'), (await tenant.list('WriterCheckpoint')).length]).toEqual([[], 3]);
    expect(await redis.cli('hget', 'load:3', 'name')).toBe('user3');
  },
);

test.concurrent('Helm takes a writer that waits for InProgress, and a broken one for Failed', async (context) => {
  const tenant = await newTenant(context);
  const spec = { host: 'redis', dbTable: 'users', mode: 'append', view: 'later' };
  await expect(deploy(tenant, [resource('RedisWriter', 'users', spec)], '8s')).rejects.toThrow(
    /RedisWriter.*InProgress/,
  );
  const broken = resource('RedisWriter', 'users', { ...spec, options: { tll: 1 } });
  await expect(deploy(tenant, [broken], '8s')).rejects.toThrow(/RedisWriter.*Failed/);
});
