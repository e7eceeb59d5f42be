import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { APPEND, HOUR, MINUTE, ONCE, OVERWRITE, VIEW, World } from './world.ts';

const finished = (spec: object = OVERWRITE) => new World(spec).complete();

describe('a run', () => {
  test('is in progress until its workers are complete', () => {
    const world = new World({ ...APPEND, workers: 2 });
    expect([world.status.phase, world.conditions]).toEqual(['Pending', ['Reconciling']]);
    world.work({ state: 'Complete' }, 5).work({ state: 'Running' }, 2, 1);
    expect([world.status.phase, world.conditions]).toEqual(['Running', ['Reconciling']]);
    world.work({ state: 'Complete' }, 1, 1);
    expect([world.status.phase, world.conditions]).toEqual(['Complete', ['Ready', 'Complete']]);
    expect(world.status).toMatchObject({
      rowsWritten: 8,
      history: [{ cause: 'Created', outcome: 'Complete', rowsWritten: 8 }],
    });
  });

  test('counts as complete if its Job was deleted before the operator saw it end', () => {
    const world = new World(OVERWRITE).work({ state: 'Running' }, 3);
    world.checkpoint.state.workers[0].report.state = 'Complete';
    world.workloads = [];
    expect(world.removePods().status.phase).toBe('Complete');
    expect(world.started).toHaveLength(1);
  });

  test('goes on as the same run after a suspension, a deleted Job or new pod settings', () => {
    const world = new World(APPEND).work({ state: 'Running' }, 1);
    expect(world.edit({ suspend: true }).status.phase).toBe('Stopping');
    expect(world.removePods().status.phase).toBe('Suspended');
    world.edit({ suspend: false }).workloads = [];
    world.settle().edit({ pod: { resources: { limits: { memory: '2Gi' } } } });
    expect(world.started).toHaveLength(4);
    expect(new Set(world.started.map(({ run }) => run.id)).size).toBe(1);
    expect(world.workloads).toHaveLength(1);
  });

  test('is superseded by an edit of what it stores, once its pods are gone', () => {
    const world = new World(OVERWRITE).work({ state: 'Running' }).edit({ dbTable: 'people' });
    expect([world.workloads, world.reason]).toEqual([[], 'Restarting']);
    expect(world.removePods().started).toHaveLength(2);
    expect(world.status.history!.map(({ outcome }) => outcome)).toEqual([undefined, 'Superseded']);
  });

  test('keeps its image once it has started, but not while it cannot start', () => {
    const running = new World(OVERWRITE).work({ state: 'Running' });
    const stuck = new World(OVERWRITE).addPod({ phase: 'Pending', running: false });
    for (const world of [running, stuck]) world.settings.image = 'sinkwright:2';
    expect(running.settle().workloads).toHaveLength(1);
    expect(stuck.settle().removePods().started).toHaveLength(2);
  });

  test('fails at its deadline', () => {
    const world = new World({ ...APPEND, deadline: '1m' }).addPod().endJob('DeadlineExceeded');
    expect([world.reason, world.conditions]).toEqual(['DeadlineExceeded', ['Stalled', 'Failed']]);
  });

  test('that failed before it reached the checkpoint shows the termination message', () => {
    const exit = {
      code: 2,
      message: JSON.stringify({ state: 'Invalid', reason: 'InvalidSpec', message: 'no such column' }),
    };
    const world = new World(APPEND).addPod({ running: false, exit }).endJob('PodFailurePolicy');
    expect([world.status.phase, world.reason, world.message]).toEqual(['Failed', 'InvalidSpec', 'no such column']);
  });

  test('is not Failed before its history says so', () => {
    const exit = { code: 1, message: JSON.stringify({ state: 'Failed', reason: 'ScratchFull', message: 'no room' }) };
    const world = new World(APPEND).addPod({ running: false, exit });
    const seen = () => [world.status.phase, world.status.history![0].outcome, world.reason, world.conditions];
    expect(seen()).toEqual(['Stopping', undefined, 'ScratchFull', ['Reconciling']]);
    world.endJob('PodFailurePolicy');
    expect(seen()).toEqual(['Failed', 'Failed', 'ScratchFull', ['Stalled', 'Failed']]);
  });

  test('leaves ten entries of history and three Jobs', () => {
    const world = finished();
    for (let token = 0; token < 12; token++) world.edit({ runToken: `t${token}` }).complete(token);
    expect(world.status.history!.map(({ rowsWritten }) => rowsWritten)).toEqual([11, 10, 9, 8, 7, 6, 5, 4, 3, 2]);
    expect(world.workloads).toHaveLength(3);
  });

  test('has its Job removed if that outlasts it', () => {
    const world = new World(OVERWRITE).work({ state: 'Complete' });
    expect(world.workloads).toHaveLength(1);
    expect(world.pass(world.requeueAt! - world.now).workloads).toEqual([]);
  });
});

describe('a finished overwrite', () => {
  const harmless: Record<string, (world: World) => void> = {
    'a re-apply': (world) => world.create(),
    'a deleted Job': (world) => (world.workloads = []),
    'an upgrade': (world) => (world.settings.image += '1'),
    'a suspension': (world) => world.edit({ suspend: true }).edit({ suspend: false }),
    'pod settings': (world) => world.edit({ pod: { nodeSelector: { pool: 'batch' } } }),
    tuning: (world) => world.edit({ maxRowsPerSecond: 10, deadline: '1h', badRows: { action: 'skip' } }),
    'a password': (world) => world.edit({ authPassword: `secret${world.now}` }),
    'defaults spelt out': (world) => world.edit({ port: '6379', dbNum: 0, timeZone: 'UTC' }),
    'the same view inline': (world) =>
      world.edit({ view: undefined, source: { files: { ...VIEW.files, header: 'true' } } }),
    'a view that comes and goes': (world) => {
      const { views } = world;
      world.views = {};
      world.settle().views = views;
    },
    'a typo that is undone': (world) => world.edit({ mode: 'oops' }).edit({ mode: 'overwrite' }),
    'a removed token': (world) => world.edit({ runToken: undefined }),
    'a token used before': (world) => world.edit({ runToken: 'first' }),
    'a schedule that is removed again': (world) => world.edit({ schedule: '@daily' }).edit({ schedule: undefined }),
    'a reset': (world) => world.edit({ resetCheckpoint: { token: `r${world.now}` } }),
    time: (world) => world.pass(1000 * HOUR),
  };

  test('is not repeated after any sequence of harmless events', async () => {
    const events = fc.array(fc.constantFrom(...Object.keys(harmless)), { minLength: 1, maxLength: 8 });
    const property = fc.property(events, (names) => {
      const world = finished({ ...OVERWRITE, runToken: 'first' });
      for (const name of names) {
        harmless[name](world);
        world.settle();
      }
      expect([world.started.length, world.conditions]).toEqual([1, ['Ready', 'Complete']]);
    });
    await fc.assert(property, { seed: 7, numRuns: 80, examples: Object.keys(harmless).map((name) => [[name]]) });
  });

  test.each([
    ['RunToken', { runToken: 'again' }],
    ['Changed', { dbTable: 'people' }],
    ['Changed', { host: 'other' }],
    ['Changed', { options: { 'key.column': 'id', ttl: 60 } }],
    ['Changed', { timeZone: 'Europe/Oslo' }],
    ['Changed', { view: undefined, source: { ...VIEW, schema: 'id int' } }],
  ])('runs again once (%s) for %j', (cause, edit) => {
    const world = finished().edit(edit);
    expect(world.status).toMatchObject({ rowsWritten: 0, history: [{ cause }, {}] });
    expect(world.conditions).toEqual(['Reconciling']);
    expect(world.complete().started).toHaveLength(2);
  });

  test('runs again when a lookup table changes, and waits for one that is missing', () => {
    const source = { ...VIEW, sql: 'select * from source join validFrom using (id)', lookups: { validFrom: 'Dates' } };
    const world = new World({ ...OVERWRITE, view: undefined, source });
    expect(world.message).toBe('DataView dates does not exist');
    world.views.dates = VIEW;
    world.settle().complete().views.dates = { ...VIEW, schema: 'id int' };
    expect(world.settle().started.map(({ lookups }) => lookups.validFrom.schema)).toEqual([undefined, 'id int']);
  });

  test('is not Complete while an edit of it cannot run', () => {
    expect(finished().edit({ view: 'missing' }).conditions).toEqual(['Reconciling']);
  });

  // Stored checkpoints hold this value: a release that changes it repeats every finished run.
  test('has the same definition and checkpoint name in every release', () => {
    const world = finished();
    expect([world.checkpoint.spec.runs[0].definition, world.status.checkpoint!.name]).toMatchInlineSnapshot(`
      [
        "f80c4124226f3879",
        "rediswriter-users-01010df286",
      ]
    `);
  });
});

describe('a failed run', () => {
  test('stays failed, with its cause', () => {
    const world = new World(APPEND)
      .fail()
      .pass(100 * HOUR)
      .edit({ suspend: true })
      .edit({ suspend: false });
    expect([world.started.length, world.reason, world.conditions]).toEqual([1, 'BadRow', ['Stalled', 'Failed']]);
    expect(world.status.lastError).toMatchObject({ reason: 'BadRow', message: 'users.csv, line 2' });
  });

  test.each<[string, (world: World) => void]>([
    ['a token', (world) => world.edit({ runToken: 'again' })],
    ['an edit', (world) => world.edit({ badRows: { action: 'skip' } })],
    ['a re-apply', (world) => world.create()],
  ])('goes on where it stopped, with the same keys, after %s', (_, act) => {
    const world = new World(APPEND).fail().pass(48 * HOUR);
    act(world);
    world.complete(2);
    const [first, retry] = world.started.map(({ run }) => run);
    expect(retry).toEqual({ ...first, id: expect.not.stringMatching(first.id) });
    expect(world.checkpoint.state.batch.keySalt).toBe(first.id);
    expect(world.status.rowsWritten).toBe(3);
  });

  test('starts over after an edit of its view', () => {
    const world = new World(APPEND).fail();
    world.views.users = { ...VIEW, schema: 'id int' };
    expect(world.settle().complete(2).status.rowsWritten).toBe(2);
  });
});

test('a once writer that is applied again runs again from its checkpoint', () => {
  const world = finished(ONCE).create().complete(2);
  expect(world.status).toMatchObject({
    rowsWritten: 5,
    history: [{ cause: 'Recreated', rowsWritten: 2 }, { rowsWritten: 3 }],
  });
});

describe('a schedule', () => {
  const hourly = () => new World({ ...OVERWRITE, schedule: '0 * * * *', runToken: 'first' });

  test('waits for its first slot, and is Ready before, during and after it', () => {
    const world = hourly();
    expect([world.started, world.conditions, world.status.nextRunAt]).toEqual([[], ['Ready'], '2030-01-01T01:00:00Z']);
    expect(world.pass(world.requeueAt! - world.now).conditions).toEqual(['Ready']);
    expect(world.complete().conditions).toEqual(['Ready', 'Complete']);
    expect(world.status).toMatchObject({
      phase: 'Scheduled',
      lastRunAt: '2030-01-01T01:00:00Z',
      nextRunAt: '2030-01-01T02:00:00Z',
    });
  });

  test('follows the time zone, and an edit takes effect at once', () => {
    const world = hourly().edit({ schedule: '0 3 * * *', timeZone: 'Asia/Tokyo' });
    expect(world.status.nextRunAt).toBe('2030-01-01T18:00:00Z');
    expect(world.pass(17 * HOUR).edit({ schedule: '*/20 * * * *' }).started).toEqual([]);
    expect(world.status.nextRunAt).toBe('2030-01-01T17:40:00Z');
  });

  test('never overlaps, and makes up only for the latest slot', () => {
    const world = hourly()
      .pass(30 * MINUTE)
      .work({ state: 'Running' })
      .pass(3 * HOUR + MINUTE);
    expect(world.started).toHaveLength(1);
    expect(
      world
        .complete()
        .complete()
        .started.map(({ run }) => run.dueAt),
    ).toEqual(['2030-01-01T01:00:00.000Z', '2030-01-01T04:00:00.000Z']);
  });

  test('skips the slots of a suspension', () => {
    expect(
      hourly()
        .edit({ suspend: true })
        .pass(5 * HOUR)
        .edit({ suspend: false }).started,
    ).toEqual([]);
  });

  test('leaves an edit for the next slot, but runs at once for a token', () => {
    const world = hourly()
      .pass(30 * MINUTE)
      .complete()
      .edit({ dbTable: 'people' });
    expect(world.started).toHaveLength(1);
    expect(world.edit({ runToken: 'now' }).started).toHaveLength(2);
  });

  test('goes on after a failed run', () => {
    const world = hourly()
      .pass(30 * MINUTE)
      .fail();
    expect(world.status).toMatchObject({ phase: 'Failed', nextRunAt: '2030-01-01T02:00:00Z' });
    expect(world.pass(HOUR).complete().status.phase).toBe('Scheduled');
  });

  test.each([
    ['spring', '2030-03-30T12:00:00Z'],
    ['autumn', '2030-10-26T12:00:00Z'],
  ])('runs once in the night when the clocks change in %s', (_, noon) => {
    const world = new World(
      { ...OVERWRITE, schedule: '30 2 * * *', timeZone: 'Europe/Oslo' },
      (it) => (it.now = Date.parse(noon)),
    );
    for (let step = 0; step < 96; step++) if (world.pass(15 * MINUTE).status.phase === 'Pending') world.complete();
    expect(world.started).toHaveLength(1);
  });
});
