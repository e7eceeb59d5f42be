import { describe, expect, test } from 'vitest';
import { momentOfDay } from '../../../src/api/run-date.ts';
import { OperatorMetrics } from '../../../src/operator/metrics.ts';
import { workloadObject } from '../../../src/operator/resources/builders.ts';
import { APPEND, HOUR, MINUTE, OVERWRITE, STREAM, VIEW, World } from './world.ts';

const iso = (time: number) => new Date(time).toISOString();
const NIGHTLY = { ...OVERWRITE, schedule: '0 3 * * *' };
const templateOf = (world: World): any =>
  workloadObject({ owner: world.writer, assignment: world.started.at(-1)!, settings: world.settings, colocate: false })
    .spec!.template;

describe('a lost node', () => {
  function lose(world: World) {
    const [pod] = world.pods;
    Object.assign(pod, { node: 'n1', isOnLostNode: true, ownerUid: world.workloads[0].metadata.uid });
    pod.metadata.deletionTimestamp = iso(world.now + 30_000);
    return world.settle();
  }

  test.each([
    ['a stream keeps its StatefulSet', STREAM, 1],
    ['a run gets a new Job', APPEND, 2],
  ])('has its pod removed, and %s', (_, spec, workloads) => {
    const world = lose(new World(spec).work({ state: 'Running' }));
    expect([world.reason, world.message, world.pass(44_000).pods.length]).toEqual([
      'NodeLost',
      expect.stringContaining('Node n1'),
      1,
    ]);
    expect([world.pass(1000).pods, world.started.length, new Set(world.started.map(({ run }) => run.id)).size]).toEqual(
      [[], workloads, 1],
    );
  });

  test('is named where a volume keeps the new pod from starting', () => {
    const world = lose(new World(STREAM).work({ state: 'Running' })).pass(MINUTE);
    world
      .addPod({ phase: 'Pending', running: false, unschedulable: '1 node(s) had volume node affinity conflict' })
      .pass(HOUR);
    expect([world.reason, world.message, world.conditions]).toEqual([
      'VolumeOnLostNode',
      expect.stringMatching(/^Node n1 .*affinity/),
      ['Stalled'],
    ]);
  });

  test("is tolerated for 30 seconds, unless the writer's own toleration says otherwise", () => {
    const own = { key: 'node.kubernetes.io/unreachable', operator: 'Exists', tolerationSeconds: 900 };
    expect(templateOf(new World({ ...STREAM, pod: { tolerations: [own] } })).spec.tolerations).toMatchObject([
      own,
      { key: 'node.kubernetes.io/not-ready', tolerationSeconds: 30 },
    ]);
    expect(
      templateOf(new World({ ...STREAM, pod: { tolerations: [{ operator: 'Exists' }] } })).spec.tolerations,
    ).toHaveLength(1);
  });
});

describe('status', () => {
  test('a scheduled writer is not ready until its settings have passed a check, and an edit is checked again', () => {
    const world = new World({ ...NIGHTLY, deadline: '1h' }, (it) => (it.passesChecks = false)).addPod();
    expect([world.reason, world.conditions, world.started[0]]).toMatchObject([
      'Checking',
      ['Reconciling'],
      { isCheck: true },
    ]);
    const { metadata, writerUid } = world.pods[0];
    world.reports = [
      {
        metadata,
        writerUid,
        holder: `${metadata.name}/${metadata.uid}`,
        report: { state: 'Blocked', reason: 'SecretNotFound', message: 'gone' },
      },
    ];
    expect(world.settle().status.error).toEqual({ reason: 'SecretNotFound', message: 'gone' });
    expect([world.endJob('Complete').removePods().conditions, world.status.error, world.workloads]).toEqual([
      ['Ready'],
      undefined,
      [],
    ]);
    expect([world.edit({ schedule: '0 4 * * *' }).reason, world.edit({ host: 'other' }).reason]).toEqual([
      'Scheduled',
      'Checking',
    ]);
    expect(world.pass(4 * HOUR).started.at(-1)!.isCheck).toBeUndefined();
  });

  test("a worker's report is shown between its commits, but not once it has been replaced", () => {
    const world = new World(STREAM).work({ state: 'Running' }, 3);
    const { holder, epoch } = world.checkpoint.state.workers[0];
    world.reports = [
      {
        ...world.pods[0],
        holder,
        epoch,
        report: { state: 'Waiting', reason: 'RedisUnreachable', lag: { seconds: 40 } },
      },
    ];
    expect(world.settle().status).toMatchObject({ phase: 'Waiting', lag: { seconds: 40 } });
    expect(world.work({ state: 'Running' }).status).toMatchObject({
      phase: 'Running',
      lastError: { reason: 'RedisUnreachable' },
    });
    expect(world.status.error).toBeUndefined();
  });

  test('Complete does not hold while a run is owed, and a used token is named', () => {
    const world = new World({ ...OVERWRITE, runToken: 'a' }).complete().edit({ suspend: true });
    expect([world.conditions, world.edit({ runToken: 'b' }).conditions]).toEqual([['Ready', 'Complete'], ['Ready']]);
    world.edit({ suspend: false }).pass(MINUTE).complete().edit({ runToken: 'a' });
    expect(world.status).toMatchObject({
      history: [{ runToken: 'b', durationSeconds: 60 }, { runToken: 'a' }],
      warnings: [{ reason: 'RunTokenReused' }],
    });
  });

  test('a pod that is merely starting is no error', () => {
    const world = new World(STREAM).addPod({ phase: 'Pending', running: false });
    Object.assign(world.pods[0].metadata, { creationTimestamp: iso(world.now) });
    world.pods[0].unschedulable = 'pod has unbound immediate PersistentVolumeClaims';
    expect([world.settle().status.lastError, world.requeueAt]).toEqual([undefined, world.now + MINUTE]);
    expect(world.pass(MINUTE).status.error?.reason).toBe('Unschedulable');
  });

  test('a deadline keeps its cause', () => {
    const world = new World({ ...APPEND, deadline: '1m' }).work({
      state: 'Waiting',
      reason: 'RedisUnreachable',
      message: 'no answer',
    });
    expect(world.endJob('DeadlineExceeded').message).toContain('RedisUnreachable: no answer');
  });

  test('the last success outlasts the history, and the metrics say since when a run is due', async () => {
    const world = new World(NIGHTLY).pass(3 * HOUR).complete();
    for (let night = 0; night < 11; night++) world.pass(24 * HOUR).fail();
    expect(world.status.lastSuccessAt).toBe('2030-01-01T03:30:00Z');
    const text = await new OperatorMetrics().render({ writers: [world.writer], queueDepth: 0 });
    const valueOf = (name: string) => Number(new RegExp(`^sinkwright_writer_${name}\\{.*\\} (.*)`, 'm').exec(text)![1]);
    expect(
      [valueOf('last_success_timestamp_seconds'), valueOf('run_due_timestamp_seconds')].map((seconds) =>
        iso(seconds * 1000),
      ),
    ).toEqual(['2030-01-01T03:30:00.000Z', '2030-01-02T03:00:00.000Z']);
  });
});

describe('a backfill', () => {
  const dayOf = (world: World) => world.started.at(-1)!.run.dueAt.slice(0, 10);

  test('has its date only in the run of the token that came with it', () => {
    const world = new World(NIGHTLY).edit({ runToken: 'a', runDate: '2024-03-05' });
    expect([dayOf(world), dayOf(world.fail().edit({ runToken: 'b' }))]).toEqual(['2024-03-05', '2030-01-01']);
    expect(world.status.warnings).toMatchObject([{ reason: 'RunDateIgnored' }]);
    expect(dayOf(world.complete().edit({ runToken: '2024-03-05.again' }))).toBe('2024-03-05');
    expect(dayOf(world.complete().pass(24 * HOUR))).toBe('2030-01-01');
  });

  test.each(['Pacific/Kiritimati', 'Pacific/Auckland', 'Etc/GMT+12', 'UTC'])('is of that day in %s', (timeZone) => {
    expect(new Date(momentOfDay('2024-02-29', timeZone)).toLocaleDateString('sv', { timeZone })).toBe('2024-02-29');
  });
});

describe('finished Jobs', () => {
  const runThrice = (spec: object) =>
    ['a', 'b'].reduce((world, runToken) => world.edit({ runToken }).complete(), new World(spec).complete());

  test('are kept up to historyLimit, whose edit starts nothing', () => {
    const world = runThrice(OVERWRITE);
    expect([3, 1, 0].map((historyLimit) => world.edit({ historyLimit }).workloads.length)).toEqual([3, 1, 0]);
    expect(world.started).toHaveLength(3);
  });

  test('make room when a quota refuses a pod', () => {
    const world = runThrice(OVERWRITE).edit({ runToken: 'c' });
    const { metadata } = world.workloads.at(-1)!;
    const message = 'pods "x" is forbidden: exceeded quota: q, requested: count/pods=1, used: count/pods=2';
    world.warnings = [
      { metadata, workload: metadata.name, aboutUid: metadata.uid, reason: 'FailedCreate', message, at: '' },
    ];
    expect(world.settle().workloads.map((job) => job.metadata)).toEqual([metadata]);
  });

  test('a failed one that a sidecar keeps going stays for its log, until the next run', () => {
    const world = new World(OVERWRITE).work({ state: 'Failed', reason: 'BadRow' });
    Object.assign(world.pods[0], { running: false, exit: { code: 3 } });
    expect(world.pass(HOUR).workloads).toHaveLength(1);
    expect(world.edit({ runToken: 'a' }).workloads).toEqual([]);
  });
});

test('a healthy stream waits for its turn at a new image, and keeps that turn until it is back', () => {
  const world = new World(STREAM).work({ state: 'Running' });
  const isMarked = () => world.checkpoint.spec.workload.restarting;
  Object.assign(world, { mayRestart: false, settings: { ...world.settings, image: 'sinkwright:2' } });
  expect([world.settle().workloads.length, world.status.warnings]).toMatchObject([1, [{ reason: 'RestartPending' }]]);
  world.mayRestart = true;
  expect([world.settle().removePods().started.length, isMarked()]).toEqual([2, true]);
  world.addPod({ phase: 'Pending', running: false, waiting: { reason: 'ErrImagePull', message: '' } }).pass(HOUR);
  expect(isMarked()).toBe(true);
  world.removePods().work({ state: 'Running' });
  expect(isMarked()).toBeUndefined();
});

test('a pod takes harmless variables as text, and only the annotations that the administrator allows', () => {
  const pod = { env: [{ name: 'HTTPS_PROXY', value: '$(TOKEN)' }], annotations: { 'prometheus.io/scrape': 'true' } };
  expect(new World({ ...STREAM, pod }).reason).toBe('AnnotationNotAllowed');
  expect(new World({ ...STREAM, pod: { env: [{ name: 'NODE_OPTIONS', value: '' }] } }).reason).toBe('InvalidSpec');
  const spread = { maxSkew: 1, topologyKey: 'zone', whenUnsatisfiable: 'ScheduleAnyway' };
  const world = new World({ ...STREAM, pod: { ...pod, topologySpreadConstraints: [spread] } }, ({ settings }) =>
    Object.assign(settings, {
      allowedAnnotationPrefixes: ['prometheus.io/'],
      env: [{ name: 'HTTPS_PROXY', value: 'own' }],
      podLabels: { team: 'a' },
    }),
  );
  const { metadata, spec } = templateOf(world);
  expect(spec.containers[0].env.filter(({ name }) => name === 'HTTPS_PROXY')).toEqual([
    { name: 'HTTPS_PROXY', value: '$$(TOKEN)' },
  ]);
  expect(metadata).toMatchObject({
    annotations: pod.annotations,
    labels: { team: 'a', ...spec.topologySpreadConstraints[0].labelSelector.matchLabels },
  });
});

describe('an edit of the view', () => {
  const mendView = (world: World) => {
    world.views.users = { ...VIEW, sql: 'select id from source' };
    return world.settle().removePods();
  };

  test('lets a rollback finish', () => {
    const overwrite = { keepVersions: 3 };
    const world = new World({
      ...OVERWRITE,
      overwrite,
      state: { volume: { persistentVolumeClaim: { claimName: 'v' } } },
    });
    world.complete().edit({ overwrite: { ...overwrite, rollback: { token: 't', to: 'previous' } } });
    mendView(world.work({ state: 'Running' }, 1));
    expect(world.status.phase).not.toBe('Complete');
    expect(world.complete().status.history![0]).toMatchObject({ cause: 'Rollback', outcome: 'Complete' });
  });

  test('leaves a backfill its day', () => {
    const world = mendView(new World(OVERWRITE).complete().edit({ runToken: 'a', runDate: '2024-03-05' }));
    expect(world.started.slice(1).map(({ run }) => run.dueAt.slice(0, 10))).toEqual(['2024-03-05', '2024-03-05']);
  });
});

test('the runDate that a scheduled writer is created with does not apply to its next token', () => {
  const world = new World({ ...NIGHTLY, runToken: 'a', runDate: '2024-03-05' }).edit({ runToken: 'b' });
  expect(world.started.at(-1)!.run.dueAt).toBe(iso(world.now));
});
