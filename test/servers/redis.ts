import { run } from '../../scripts/tools/cache.js';
import { redis, type RedisPrograms } from '../../scripts/tools/catalog.ts';
import { inNamespace, startDaemon } from '../support/daemon.ts';
import { tempFolder } from '../support/folders.ts';
import { freePort } from '../support/ports.ts';

export interface RedisOptions {
  password?: string;
  /** Further arguments of redis-server, such as `['--maxmemory', '4mb']`. */
  args?: string[];
  port?: number;
  /** Other than loopback only inside `netns`. */
  host?: string;
  netns?: string;
  /** Another server than Redis 8, from the catalog. */
  programs?: RedisPrograms;
}

export interface RedisServer {
  host: string;
  port: number;
  pid: number;
  /** Runs redis-cli, logged in, and returns its output less the last line break. An error reply throws. */
  cli(...args: (string | number)[]): Promise<string>;
  stop(): Promise<void>;
}

export async function startRedis(options: RedisOptions = {}): Promise<RedisServer> {
  const { password, args = [], host = '127.0.0.1', netns } = options;
  const programs = options.programs ?? (await redis());
  const port = options.port ?? (await freePort());
  const settings = ['--bind', host, '--port', String(port), '--save', '', '--protected-mode', 'no'];
  if (password) settings.push('--requirepass', password);
  const daemon = startDaemon(programs.server, [...settings, ...args], { cwd: tempFolder(), netns });
  await daemon.waitUntil(() => daemon.log().includes('Ready to accept connections'));

  return {
    host,
    port,
    pid: daemon.pid,
    async cli(...command) {
      const all = ['-e', '-h', host, '-p', port, ...command].map(String);
      const output = await run(...inNamespace(netns, programs.cli, all), { env: { REDISCLI_AUTH: password } });
      return output.replace(/\n$/, '');
    },
    stop: () => daemon.stop(),
  };
}
