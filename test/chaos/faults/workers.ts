import { setTimeout as sleep } from 'node:timers/promises';
import { run } from '../../../scripts/tools/cache.js';
import { pathOf } from '../../../src/kubernetes/resources.ts';
import { eventually } from '../../support/eventually.ts';
import { isFrozen, type PodProcess, signal } from '../processes.ts';
import { persistently } from '../runners.ts';
import { log } from '../terminal.ts';
import type { LateWindow, Writer } from '../writer.ts';
import type { Fault, FaultContext } from './fault.ts';

const awakeWorkers = ({ runner }: Writer) => runner.processes().filter((worker) => !isFrozen(worker));

export function pickWorker(context: FaultContext, fits: (writer: Writer) => boolean = () => true) {
  const writer = context.victim((writer) => fits(writer) && awakeWorkers(writer).length > 0);
  const worker: PodProcess | undefined = writer && context.random.pick(awakeWorkers(writer));
  return writer && worker && { writer, worker };
}

const signalling = (name: NodeJS.Signals, weight: number): Fault => ({
  weight,
  async inject(context) {
    const worker = pickWorker(context)?.worker;
    return worker && signal(worker, name) ? worker.pod : undefined;
  },
});

/** As on a node that is cut off: Kubernetes gives the pod up and starts another, while its process lives on. */
async function freezePastReplacement(context: FaultContext): Promise<string | undefined> {
  const picked = pickWorker(context, ({ plan, restarts }) => !plan.isLocal && !restarts.isHeld);
  if (!picked || !signal(picked.worker, 'SIGSTOP')) return undefined;
  const { writer, worker } = picked;
  const { api } = context.testbed;
  const window: LateWindow = { from: Date.now(), until: Infinity };
  writer.lateWindows.push(window);
  return writer.restarts.hold(async () => {
    window.committedRows = (await writer.runner.status())?.rowsRead;
    const path = pathOf('Pod', writer.namespace, worker.pod);
    const pod = await persistently(async () => {
      const disown = Object.entries({ labels: {}, ownerReferences: [], finalizers: [] });
      const operations = disown.map(([field, value]) => ({ op: 'add' as const, path: `/metadata/${field}`, value }));
      return (await api.find(path)) && api.patch<any>(path, operations);
    });
    // A StatefulSet cannot have two pods of one name.
    if (!writer.plan.mode) await writer.runner.edit({ runToken: `frozen-${window.from}` });
    const wasReplaced = await replacement(writer, window.from);
    const wasThere = signal(worker, 'SIGCONT');
    await sleep(context.random.between(1000, 4000));
    await persistently(async () => pod && (await api.find(path)) && api.delete(path, pod.metadata.uid));
    window.until = Date.now();
    if (wasThere && wasReplaced) return worker.pod;
    log(`${worker.pod} was frozen, but ${wasThere ? 'not replaced in time' : 'killed'}. That does not count.`);
    return undefined;
  });
}

/** Whether a checkpoint was committed that is too late to be the frozen worker's. */
function replacement({ runner }: Writer, frozenAt: number): Promise<boolean> {
  const hasCommitted = async () => {
    const status = await runner.status();
    return Date.parse(status?.checkpoint?.committedAt) > frozenAt + 10_000 || status?.phase === 'Complete';
  };
  return eventually(hasCommitted, { timeoutMs: 180_000, intervalMs: 1000 }).catch(() => false);
}

/** Gives an overwrite's next worker a scratch disk that is too small. The mount ends with its container. */
async function fillScratchDisk({ victim }: FaultContext): Promise<string | undefined> {
  const { runner, failures } = victim(({ plan }) => plan.mode === 'overwrite' && !plan.isVersioned)!;
  const known = runner.processes().map(({ pid }) => pid);
  const isNew = ({ pid }: PodProcess) => !known.includes(pid);
  const count = failures.length;
  try {
    const worker = await eventually(() => runner.processes().find(isNew) ?? false, {
      timeoutMs: 60_000,
      intervalMs: 400,
    });
    await run('mount', [
      '--namespace',
      String((worker as PodProcess).pid),
      '-t',
      'tmpfs',
      '-o',
      'size=64k',
      'tmpfs',
      '/tmp',
    ]);
    await eventually(() => failures.slice(count).includes('ScratchFull'), { timeoutMs: 30_000, intervalMs: 500 });
    return (worker as PodProcess).pod;
  } catch {
    return undefined;
  }
}

export const WORKER_FAULTS: Record<string, Fault> = {
  sigkill: signalling('SIGKILL', 10),
  sigterm: signalling('SIGTERM', 6),
  freeze: { weight: 3, inject: freezePastReplacement },
  scale: {
    weight: 3,
    async inject({ victim, random }) {
      const writer = victim(({ plan, runner }) => Boolean(plan.scales) && runner.processes().length > 0);
      if (!writer) return undefined;
      const workers = random.pick([1, 2, 3].filter((count) => count !== writer.runner.processes().length));
      await writer.runner.edit({ workers });
      return `${writer.name} to ${workers}`;
    },
  },
  'full-scratch': { weight: 1, inject: fillScratchDisk },
  'full-disk': {
    weight: 2,
    async inject({ victim, random }) {
      const { disk, name } = victim(({ disk }) => disk !== undefined)!;
      // The worker frees a little now and then.
      const filling = setInterval(disk!.fill, 200);
      await sleep(random.between(2000, 12_000));
      clearInterval(filling);
      disk!.free();
      return name;
    },
  },
};
