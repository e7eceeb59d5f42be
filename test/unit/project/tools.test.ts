import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../scripts/tools/cache.js';
import { eventually } from '../../support/eventually.ts';
import { projectRoot, tempFolder } from '../../support/folders.ts';

const runScript = (script, env = {}) =>
  run(process.execPath, ['--input-type=module'], { cwd: projectRoot, input: script, env });

const install = (cache, fill) =>
  runScript(
    `import { appendFileSync } from 'node:fs';
     import { cached } from './scripts/tools/cache.js';
     await cached('tool', async (folder) => { appendFileSync('${cache}/fills', 'x'); ${fill} });`,
    { SINKWRIGHT_CACHE: cache },
  );

test('processes that want the same tool install it once', async () => {
  const cache = tempFolder();
  await Promise.all([1, 2, 3].map(() => install(cache, 'await new Promise((done) => setTimeout(done, 500));')));
  expect(readFileSync(join(cache, 'fills'), 'utf8')).toBe('x');
});

test('an installation that was killed starts over', async () => {
  const cache = tempFolder();
  const killed = install(cache, `appendFileSync(folder + '/half', ''); process.kill(process.pid, 'SIGKILL');`);
  await expect(killed).rejects.toThrow('SIGKILL');
  await install(cache, '');
  expect(readFileSync(join(cache, 'fills'), 'utf8')).toBe('xx');
  expect(existsSync(join(cache, 'tool/half'))).toBe(false);
});

test('a program on PATH is taken only if it is new enough; failing that, the error says what to install', async () => {
  const bin = tempFolder({ helm: '#!/bin/sh\necho v4.10.1\n' });
  chmodSync(join(bin, 'helm'), 0o755);
  const find = (atLeast) =>
    runScript(
      `import { condaProgram } from './scripts/tools/conda.js';
       console.log(await condaProgram('helm', 'kubernetes-helm=5', { args: [], atLeast: '${atLeast}' }));`,
      { PATH: bin, MAMBA_EXE: '', SINKWRIGHT_CACHE: tempFolder() },
    );
  expect(await find('4.9')).toBe(`${bin}/helm\n`);
  await expect(find('4.11')).rejects.toThrow('Install helm 4.11 or later and put it on PATH, or install micromamba');
});

test('servers and folders go when the process that made them is killed', async () => {
  const record = join(tempFolder(), 'record');
  const owner = runScript(
    `import { writeFileSync } from 'node:fs';
     import { startDaemon } from './test/support/daemon.ts';
     import { tempFolder } from './test/support/folders.ts';
     writeFileSync('${record}', JSON.stringify([startDaemon('sleep', ['600']).pid, tempFolder()]));
     process.kill(process.pid, 'SIGKILL');`,
  );
  await expect(owner).rejects.toThrow('SIGKILL');
  const [pid, folder] = JSON.parse(readFileSync(record, 'utf8'));
  await eventually(() => !existsSync(folder));
  await eventually(() => expect(() => process.kill(pid, 0)).toThrow('ESRCH'));
});
