import { tempFolder } from '../support/folders.ts';
import { INPUTS } from './inputs/all.ts';
import type { Input } from './inputs/input.ts';
import { Lock } from './lock.ts';
import { behaviourOf, nameOf, type Plan, shapeOf } from './plans.ts';
import { type Manifest, runInCluster, runLocally, type Runner } from './runners.ts';
import { type SmallDisk, smallDisk } from './small-disk.ts';
import { openStore, type Store } from './stores.ts';
import type { Testbed } from './testbed.ts';

/** A time in which rows of a worker that has been given up may still have been on their way. */
export interface LateWindow {
  from: number;
  until: number;
  /** How many rows the checkpoint held as it began. */
  committedRows?: number;
}

export interface Writer {
  plan: Plan;
  name: string;
  namespace: string;
  input: Input;
  store: Store;
  runner: Runner;
  /** Holds its totals, its versions, or a local run's checkpoint. */
  disk?: SmallDisk;
  /** The volume of an overwrite that keeps versions. */
  versionsFolder?: string;
  /** Held by whoever starts it anew. */
  restarts: Lock;
  lateWindows: LateWindow[];
  /** The reason of each run that failed and was retried. */
  failures: string[];
}

export async function startWriter(testbed: Testbed, namespace: string, plan: Plan): Promise<Writer> {
  const name = nameOf(plan);
  const [input, store] = await Promise.all([
    INPUTS[plan.input]({ testbed, namespace, name, isLocal: plan.isLocal }),
    openStore(testbed, plan.store, `${namespace}-${name}`, plan),
  ]);
  const manifest: Manifest = {
    apiVersion: 'sinkwright.dev/v1',
    kind: store.kind,
    metadata: { name, namespace },
    spec: { ...store.spec, ...behaviourOf(plan), source: { ...input.spec, ...shapeOf(plan) } },
  };
  let disk: SmallDisk | undefined;
  let versionsFolder: string | undefined;
  if (plan.isLocal) {
    disk = await smallDisk(tempFolder());
  } else if (plan.work === 'totals' || plan.isVersioned) {
    const claimName = `${name}-state`;
    const folder = await testbed.cluster.createClaim(claimName, namespace);
    if (plan.isVersioned) versionsFolder = folder;
    disk = await smallDisk(folder);
    manifest.spec.state = { volume: { persistentVolumeClaim: { claimName } } };
  }
  // A run starts once it has its first input.
  if (plan.mode) manifest.spec.suspend = true;
  const runner = plan.isLocal ? runLocally(manifest, disk!.folder) : await runInCluster(testbed, manifest);
  return {
    plan,
    name,
    namespace,
    input,
    store,
    runner,
    disk,
    versionsFolder,
    restarts: new Lock(),
    lateWindows: [],
    failures: [],
  };
}

export async function removeWriter({ runner, input, store }: Writer): Promise<void> {
  await runner.stop();
  input.close?.();
  await store.drop();
}
