import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';

export interface PodProcess {
  pid: number;
  pod: string;
}

export function procFile(pid: number | string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

/** The processes whose command line has an argument that fits. They are found without the API server, which may be down. */
function processesWith(argument: RegExp): PodProcess[] {
  return readdirSync('/proc').flatMap((pid) => {
    const words = /^\d+$/.test(pid) ? procFile(pid, 'cmdline').split('\0') : [];
    const pod = words.map((word) => argument.exec(word)?.[1]).find(Boolean);
    return pod ? [{ pid: Number(pid), pod: basename(pod) }] : [];
  });
}

export const workersOf = (writer: string) => processesWith(new RegExp(`^--pod-name=(${writer}-.*)`));

export const operators = () => processesWith(/^--own-pod=(.*)/);

export const isFrozen = ({ pid }: PodProcess) => /^State:\s+T/m.test(procFile(pid, 'status'));

export const addressOf = ({ pid }: PodProcess): string | undefined =>
  /(10\.244\.\d+\.\d+)\n\s+\/32 host LOCAL/.exec(procFile(pid, 'net/fib_trie'))?.[1];

/** Whether the process was still there. */
export function signal({ pid }: PodProcess, name: NodeJS.Signals): boolean {
  try {
    return process.kill(pid, name);
  } catch {
    return false;
  }
}
