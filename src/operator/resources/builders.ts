// The objects that the operator makes. Pure.
import type {
  V1Job,
  V1ObjectMeta,
  V1Role,
  V1RoleBinding,
  V1ServiceAccount,
  V1StatefulSet,
} from '@kubernetes/client-node';
import { stableHash } from '../../api/worker/assignment.ts';
import { parseDuration } from '../../api/duration.ts';
import { PLURALS } from '../../api/plurals.ts';
import { reportName, WORKER_EXIT } from '../../api/worker/pod-contract.ts';
import { GROUP } from '../../api/resources.ts';
import { runsEnd } from '../../api/writers/runs.ts';
import { hasPasswordRefs } from '../../api/writers/password-refs.ts';
import { typeOf } from '../../kubernetes/resources.ts';
import { accessName, ANNOTATIONS, labelsFor } from './names.ts';
import type { WriterObject } from '../watch/objects.ts';
import { accountOf, type WorkloadInputs, podTemplate, selectorOf } from './pod-template.ts';
import type { WorkerSettings } from './worker-settings.ts';

/** How many crashes a run survives for each of its workers, whichever of them crash. */
const RETRIES = 3;

export function workerSettingsHash(settings: WorkerSettings): string {
  return stableHash({
    ...settings,
    allowedServiceAccounts: undefined,
    allowedAnnotationPrefixes: undefined,
    maxConcurrentRestarts: undefined,
  });
}

/** Owner references and no finalizer, so that deleting a writer needs no operator. */
function ownedBy(owner: WriterObject, name: string): V1ObjectMeta {
  const reference = { ...typeOf(owner.kind), name: owner.metadata.name, uid: owner.metadata.uid, controller: true };
  return { name, namespace: owner.metadata.namespace, labels: labelsFor(owner), ownerReferences: [reference] };
}

const reportNames = ({ assignment }: WorkloadInputs): string[] =>
  Array.from({ length: assignment.writer.spec.workers ?? 1 }, (_, index) => reportName(assignment, index));

export function reportObjects(inputs: WorkloadInputs): { kind: string; metadata: V1ObjectMeta; spec: object }[] {
  return reportNames(inputs).map((name) => ({
    ...typeOf('WorkerReport'),
    metadata: ownedBy(inputs.owner, name),
    spec: {},
  }));
}

/** A worker may read and patch its own checkpoint, patch its report, and read its own writer where that holds a password. */
export function accessObjects(inputs: WorkloadInputs): (V1ServiceAccount | V1Role | V1RoleBinding)[] {
  const { owner, assignment } = inputs;
  const name = accessName(owner);
  const metadata = ownedBy(owner, name);
  const account = accountOf(inputs);
  const rule = (
    kind: keyof typeof PLURALS,
    objects: string[],
    ...verbs: string[]
  ): NonNullable<V1Role['rules']>[0] => ({
    verbs,
    apiGroups: [GROUP],
    resources: [PLURALS[kind]],
    resourceNames: objects,
  });
  const rules = [
    rule('WriterCheckpoint', [assignment.checkpoint], 'get', 'patch'),
    rule('WorkerReport', reportNames(inputs), 'patch'),
  ];
  if (hasPasswordRefs(assignment.writer.spec)) rules.push(rule(owner.kind, [owner.metadata.name], 'get'));
  return [
    ...(account === name ? [{ ...typeOf('ServiceAccount'), metadata }] : []),
    { ...typeOf('Role'), metadata, rules },
    {
      ...typeOf('RoleBinding'),
      metadata,
      roleRef: { apiGroup: 'rbac.authorization.k8s.io', kind: 'Role', name },
      subjects: [{ kind: 'ServiceAccount', name: account, namespace: owner.metadata.namespace }],
    },
  ];
}

export function workloadObject(inputs: WorkloadInputs): V1Job | V1StatefulSet {
  const { owner, assignment, settings } = inputs;
  const { workers = 1, deadline } = assignment.writer.spec;
  const annotations = { [ANNOTATIONS.run]: assignment.run.id, [ANNOTATIONS.platform]: workerSettingsHash(settings) };
  const metadata = { ...ownedBy(owner, assignment.workload), annotations };
  const template = podTemplate(inputs);
  if (!runsEnd(assignment.writer)) {
    const selector = { matchLabels: selectorOf(inputs) };
    const spec = {
      replicas: workers,
      podManagementPolicy: 'Parallel',
      serviceName: assignment.workload,
      selector,
      template,
    };
    return { ...typeOf('StatefulSet'), metadata, spec };
  }
  const onExit = (...values: number[]): object => ({ onExitCodes: { operator: 'In', values } });
  return {
    ...typeOf('Job'),
    metadata,
    spec: {
      completionMode: 'Indexed',
      completions: workers,
      parallelism: workers,
      backoffLimit: RETRIES * workers,
      activeDeadlineSeconds:
        deadline === undefined
          ? undefined
          : Math.min(2 ** 31 - 1, Math.max(1, Math.ceil(parseDuration(deadline) / 1000))),
      podFailurePolicy: {
        rules: [
          { action: 'FailJob', ...onExit(WORKER_EXIT.invalid, WORKER_EXIT.failed) },
          { action: 'Ignore', ...onExit(WORKER_EXIT.interrupted) },
          { action: 'Ignore', onPodConditions: [{ type: 'DisruptionTarget', status: 'True' }] },
        ],
      },
      template,
    },
  };
}
