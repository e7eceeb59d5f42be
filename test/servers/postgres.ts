import { appendFileSync, copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../scripts/tools/cache.js';
import { postgres } from '../../scripts/tools/catalog.ts';
import { inNamespace, startDaemon } from '../support/daemon.ts';
import { tempFolder } from '../support/folders.ts';
import { freePort } from '../support/ports.ts';
import type { Certificates } from './redis-certificates.ts';

/** PostgreSQL refuses to run as root, so root runs it in a user namespace, under another number. */
function unprivileged(program: string, args: string[]): [string, string[]] {
  if (process.getuid?.() !== 0) return [program, args];
  return ['unshare', ['--user', '--map-user=65534', '--map-group=65534', program, ...args]];
}

/** A PostgreSQL with logical replication on. Its host is other than loopback only inside `netns`. */
export async function startPostgres(
  tls?: Certificates,
  { host = '127.0.0.1', netns }: { host?: string; netns?: string } = {},
) {
  const [bin, port] = await Promise.all([postgres(), freePort()]);
  const login = { host, port, user: 'test', password: 'postgres-s3cret', database: 'postgres' };
  const cwd = tempFolder({ password: login.password });
  const init = ['-D', 'data', '-U', login.user, '--pwfile=password', '-A', 'scram-sha-256', '-E', 'UTF8'];
  await run(...unprivileged(join(bin, 'initdb'), [...init, '--no-locale', '--no-sync']), { cwd });
  const settings = [`listen_addresses=${login.host}`, 'unix_socket_directories=', 'wal_level=logical', 'fsync=off'];
  if (host !== '127.0.0.1') appendFileSync(join(cwd, 'data/pg_hba.conf'), 'host all all all scram-sha-256\n');
  if (tls) {
    copyFileSync(tls.server.cert, join(cwd, 'data/server.crt'));
    copyFileSync(tls.server.key, join(cwd, 'data/server.key'));
    settings.push('ssl=on');
  }
  const args = ['-D', 'data', '-p', String(port), ...settings.flatMap((setting) => ['-c', setting])];
  const daemon = startDaemon(...unprivileged(join(bin, 'postgres'), args), { cwd, netns });
  await daemon.waitUntil(() => daemon.log().includes('ready to accept connections'));

  return {
    ...login,
    url: `postgres://${login.host}:${port}/${login.database}`,
    pid: daemon.pid,
    /** Runs statements through psql, each in its own transaction, and returns their rows with no header. */
    async sql(statements: string): Promise<string> {
      const args = ['-h', login.host, '-p', String(port), '-U', login.user, '-XqAt', '-v', 'ON_ERROR_STOP=1'];
      const env = { PGPASSWORD: login.password };
      return (
        await run(...inNamespace(netns, join(bin, 'psql'), [...args, login.database]), { env, input: statements })
      ).trimEnd();
    },
    stop: () => daemon.stop('SIGQUIT'),
  };
}

export type PostgresServer = Awaited<ReturnType<typeof startPostgres>>;
