import { readdirSync, readFileSync } from 'node:fs';

function commandOf(pid: string): string[] {
  try {
    return readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
  } catch {
    return [];
  }
}

/** The id of a worker's or the operator's process. The pod's node must be this machine. */
export function podProcess({ metadata }: { metadata: { namespace: string; name: string; uid: string } }): number {
  const marks = [`--pod-uid=${metadata.uid}`, `--own-pod=${metadata.namespace}/${metadata.name}`];
  const pid = readdirSync('/proc').find((entry) => commandOf(entry).some((word) => marks.includes(word)));
  if (!pid) throw new Error(`Pod ${metadata.name} has no process`);
  return Number(pid);
}
