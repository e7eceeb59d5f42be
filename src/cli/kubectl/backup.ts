import { dump, loadAll } from 'js-yaml';
import { z } from 'zod';
import { type CheckpointSpec, RESTORED_UID } from '../../api/checkpoint/writer-checkpoint.ts';
import { API_VERSION } from '../../api/resources.ts';
import { stableHash } from '../../api/worker/assignment.ts';
import { readText } from '../../documents/read.ts';
import { hasCode } from '../../kubernetes/client.ts';
import { pathOf, typeOf } from '../../kubernetes/resources.ts';
import { type Cluster, refusal } from './writers.ts';

/** In the order of a restore. A writer that came before its checkpoint would start from the beginning. */
const KINDS = ['WriterCheckpoint', 'DataView', 'RedisWriter', 'HBaseStreamWriter'] as const;
const MAX_BACKUP_BYTES = 256 << 20;

const strings = z.record(z.string(), z.string()).optional();
/** Leaves out status, and all that the API server adds. */
const saved = z.object({
  apiVersion: z.literal(API_VERSION),
  kind: z.enum(KINDS),
  metadata: z.object({ name: z.string(), labels: strings, annotations: strings }),
  spec: z.record(z.string(), z.unknown()),
  state: z.unknown().optional(),
});
type Saved = z.output<typeof saved>;

export async function backup({ api, namespace }: Cluster): Promise<void> {
  const objects: Saved[] = [];
  // Checkpoints last: one that is older than its writer would not know of that writer's tokens, and so repeat a run.
  for (const kind of KINDS.toReversed()) {
    const { items } = await api.get<{ items: object[] }>(pathOf(kind, namespace), { timeoutMs: 120_000 });
    objects.unshift(...items.map((item) => saved.parse({ ...item, ...typeOf(kind) })));
  }
  if (objects.length === 0) throw refusal(`the namespace ${namespace} has nothing of Sinkwright's`);
  process.stdout.write(objects.map((object) => dump(object, { lineWidth: -1, noRefs: true })).join('---\n'));
}

async function readBackup(path: string): Promise<Saved[]> {
  const { file, text } = await readText(path, MAX_BACKUP_BYTES);
  let documents: unknown[];
  try {
    documents = loadAll(text).filter(Boolean);
  } catch (error) {
    // The parser's message quotes the text, which may hold a password.
    throw refusal(`${file}:${((error as { mark?: { line: number } }).mark?.line ?? 0) + 1}: it is not valid YAML`);
  }
  if (documents.length === 0) throw refusal(`${file} is empty`);
  return documents.map((document, index) => {
    const { data, error } = saved.safeParse(document);
    if (data) return data;
    throw refusal(
      `${file}: document ${index + 1} is not of a backup; its ${error.issues[0].path.join('.') || 'form'} is missing or wrong`,
    );
  });
}

/** So that its writer, with a new UID, does not pass for one that was deleted and applied again. */
function asRestored(checkpoint: Saved): Saved {
  const runs = (checkpoint.spec as CheckpointSpec).runs?.map((run, age) =>
    age === 0 ? { ...run, writerUid: RESTORED_UID } : run,
  );
  return { ...checkpoint, spec: { ...checkpoint.spec, runs } };
}

/** Changes nothing that exists, and refuses before the first change where a checkpoint has moved on. */
export async function restore({ api, namespace }: Cluster, path: string): Promise<void> {
  const objects = (await readBackup(path)).sort((left, right) => KINDS.indexOf(left.kind) - KINDS.indexOf(right.kind));
  for (const { kind, metadata, spec, state } of objects.filter((object) => object.kind === 'WriterCheckpoint')) {
    const existing = await api.find<Saved>(pathOf(kind, namespace, metadata.name));
    if (existing && stableHash(existing.state) !== stableHash(state))
      throw refusal(
        `the checkpoint ${metadata.name} of ${String(spec.location)} exists and differs, so nothing was restored. To replace it, delete its writer and then the checkpoint`,
      );
  }
  for (const object of objects) {
    const { kind, metadata } = object;
    const outcome = await api
      .create(pathOf(kind, namespace), kind === 'WriterCheckpoint' ? asRestored(object) : object)
      .then(
        () => 'restored',
        (error: unknown) => {
          if (!hasCode(error, 409)) throw error;
          return 'exists, and is left as it is';
        },
      );
    process.stdout.write(`${kind}/${metadata.name} ${outcome}\n`);
  }
}
