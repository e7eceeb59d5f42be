import { Problem, type Severity } from '../../../support/problem.ts';
import type { ErrorReply } from './resp.ts';

const KNOWN_ERRORS: [RegExp, Severity, reason: string][] = [
  [/^OOM/, 'fatal', 'RedisOutOfMemory'],
  [/^(WRONGPASS|NOAUTH|DENIED|ERR (AUTH|Client sent AUTH|invalid password))/, 'blocked', 'AuthenticationFailed'],
  [/^NOPERM/, 'blocked', 'AccessDenied'],
  [/^MISCONF/, 'blocked', 'RedisCannotPersist'],
  [/^ERR (DB index|SELECT is not allowed)/, 'blocked', 'DatabaseNotFound'],
  [/^LOADING/, 'transient', 'RedisLoading'],
  [/^(READONLY|MASTERDOWN|UNBLOCKED|ERR WAIT cannot be used with)/, 'transient', 'RedisReadOnly'],
  [/^NOREPLICAS/, 'transient', 'WaitingForReplicas'],
  [/^(CLUSTERDOWN|TRYAGAIN|MOVED|ASK) /, 'transient', 'ClusterChanging'],
  [/^(BUSY |ERR max number of clients)/, 'transient', 'RedisBusy'],
];

/** What an error reply means for the writer, where it is not about one row. */
export function problemOf({ message }: ErrorReply, server: string): Problem {
  const [, severity, reason] = KNOWN_ERRORS.find(([pattern]) => pattern.test(message)) ?? [0, 'fatal', 'RedisError'];
  return new Problem(severity, reason, `Redis at ${server} answered: ${message.slice(0, 300)}`);
}
