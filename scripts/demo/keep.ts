import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { keepEverything } from '../../test/support/at-exit.ts';
import { inNamespace } from '../../test/support/daemon.ts';
import { tempFolder } from '../../test/support/folders.ts';
import { redis as redisPrograms } from '../tools/catalog.ts';
import { shellWords } from '../tools/shell.ts';
import { type Kept, step } from './output.ts';
import type { Stores } from './stores.ts';

/** Leaves everything running, with small scripts that reach it and one that removes it. */
export async function keepRunning({ redis, hbase, netns }: Stores, { commands, suggestions }: Kept): Promise<void> {
  await hbase.close();
  const folder = tempFolder();
  const writeScript = (name: string, text: string) =>
    writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  const redisCli = inNamespace(netns, (await redisPrograms()).cli, ['-h', redis.host, '-p', `${redis.port}`]).flat();
  for (const [name, command] of Object.entries({ ...commands, 'redis-cli': redisCli })) {
    writeScript(name, `exec ${shellWords(command)} "$@"`);
  }
  writeScript('stop', keepEverything());

  step('Still running');
  for (const line of [...suggestions, 'redis-cli HGETALL users:001']) console.log(`  ${folder}/${line}`);
  console.log(`\nHBase's connection${netns ? `, under nsenter --net=${netns}` : ''}:`);
  for (const [name, value] of Object.entries(hbase.connection)) console.log(`  ${name}: ${value}`);
  console.log(`\nTo stop and remove it all:\n  ${folder}/stop`);
}
