import { codeOf, messageOf, Problem } from '../../support/problem.ts';
import { isTlsFailure } from '../../support/tls-failure.ts';

/** The other side closed or reset the connection. */
export class HungUp extends Problem {
  constructor(message: string) {
    super('transient', 'HBaseUnreachable', message);
  }
}

/** Explains a socket's error. `peer` names the other side, and `host` is the name that was looked up. */
export function networkProblem(error: unknown, peer: string, host: string): Problem {
  // Trying several addresses fails with an error that has no message of its own.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const code = codeOf(first) ?? '';
  if (code === 'ENOTFOUND' || code.startsWith('EAI_')) {
    return new Problem('transient', 'HostNotFound', `${peer}: the name "${host}" does not resolve (${code})`);
  }
  if (isTlsFailure(first)) {
    const why = (first as { reason?: string }).reason ?? messageOf(first);
    return new Problem('blocked', 'TlsFailed', `TLS with ${peer} failed: ${why.trim()}`);
  }
  const message = `${peer} cannot be reached: ${messageOf(first)}`;
  return code === 'ECONNRESET' || code === 'EPIPE'
    ? new HungUp(message)
    : new Problem('transient', 'HBaseUnreachable', message);
}
