import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../../support/eventually.ts';
import { operators, signal } from '../processes.ts';
import { persistently } from '../runners.ts';
import type { Testbed } from '../testbed.ts';
import type { Fault } from './fault.ts';

async function etcd(call: string, request: object = {}): Promise<any> {
  const reply = await fetch(`http://127.0.0.1:2379/v3/maintenance/${call}`, {
    method: 'POST',
    body: JSON.stringify(request),
  });
  if (!reply.ok) throw new Error(`etcd refused ${call}: ${await reply.text()}`);
  return reply.json();
}

/** Its kubelet falls silent until its pods have been replaced. Its workers go on, and must be fenced off. */
export async function loseSecondNode({ api, cluster }: Testbed): Promise<string | undefined> {
  const podsThere = async () =>
    (await persistently(() => api.get<any>('/api/v1/pods?fieldSelector=spec.nodeName=second,status.phase=Running')))
      .items;
  const before = await podsThere();
  if (before.length === 0) return undefined;
  const kubelet = Number(readFileSync(join(dirname(cluster.kubeconfig), 'second/kubelet.pid'), 'utf8'));
  process.kill(kubelet, 'SIGSTOP');
  const isWritersPod = (pod: any) => pod.metadata.labels?.['sinkwright.dev/writer'];
  try {
    await eventually(async () => !(await podsThere()).some(isWritersPod), { timeoutMs: 420_000, intervalMs: 2000 });
    await sleep(15_000);
  } finally {
    process.kill(kubelet, 'SIGCONT');
  }
  return `with ${before.length} pods`;
}

export const CONTROL_PLANE_FAULTS: Record<string, Fault> = {
  'operator-kill': {
    weight: 2,
    async inject({ random }) {
      const victims = random.shuffled(operators()).slice(0, random.between(1, 2));
      return (
        victims
          .filter((operator) => signal(operator, 'SIGKILL'))
          .map(({ pod }) => pod)
          .join(' and ') || undefined
      );
    },
  },
  'lost-node': { weight: 0, inject: ({ testbed }) => loseSecondNode(testbed) },
  'api-outage': {
    weight: 1,
    lock: 'api',
    async inject({ testbed, random }) {
      const milliseconds = random.between(0, 12_000);
      await testbed.cluster.restartApiServer(milliseconds);
      return `${milliseconds} ms and a start`;
    },
  },
  // In a cluster, the checkpoints' disk is etcd's. This alarm is what etcd raises when it is full: it reads, but refuses to write.
  'full-etcd': {
    weight: 1,
    lock: 'api',
    async inject({ random }) {
      const alarm = { alarm: 'NOSPACE', memberID: (await etcd('status')).header.member_id };
      const milliseconds = random.between(2000, 14_000);
      await etcd('alarm', { ...alarm, action: 'ACTIVATE' });
      await sleep(milliseconds);
      await etcd('alarm', { ...alarm, action: 'DEACTIVATE' });
      return `${milliseconds} ms`;
    },
  },
};
