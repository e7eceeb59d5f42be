import { Option, program } from 'commander';
import { canEmbedCluster, startEmbeddedCluster } from '../../test/servers/cluster-embedded.ts';
import { runInCluster } from './in-cluster.ts';
import { keepRunning } from './keep.ts';
import { dockerAnswers, startKind } from './kind.ts';
import { runLocally } from './local.ts';
import { step } from './output.ts';
import { showRows, startStores } from './stores.ts';

const MODES = {
  kind: { title: 'a kind cluster', startCluster: startKind },
  embedded: { title: 'the embedded one-node cluster', startCluster: startEmbeddedCluster },
  local: { title: '`sinkwright run` against local servers, with no cluster', startCluster: undefined },
};
type Mode = keyof typeof MODES;

function chooseMode(): [mode: Mode, reason: string] {
  if (dockerAnswers()) return ['kind', 'a Docker engine answers'];
  if (canEmbedCluster()) return ['embedded', 'no Docker engine answers, and this is root on Linux'];
  return ['local', 'no Docker engine answers, and the embedded cluster needs root on Linux'];
}

async function demo(options: { mode?: Mode; keep?: boolean }): Promise<void> {
  const [mode, reason] = options.mode ? [options.mode, '--mode asks for it'] : chooseMode();
  const { title, startCluster } = MODES[mode];
  console.log(`Using ${title}: ${reason}.`);

  if (startCluster) step('Building the image and starting the cluster (a few minutes the first time)');
  const cluster = await startCluster?.();
  const stores = await startStores(cluster ?? { host: '127.0.0.1' });
  const kept = cluster ? await runInCluster(cluster, stores) : await runLocally(stores);
  await showRows(stores);

  if (options.keep) return keepRunning(stores, kept);
  step('Cleaning up');
  await Promise.all([stores.redis.stop(), stores.hbase.stop(), cluster?.stop()]);
  console.log('Done. `npm run demo -- --keep` leaves everything running.');
}

program
  .name('npm run demo --')
  .addOption(new Option('--mode <mode>', 'default: the first of these that can run here').choices(Object.keys(MODES)))
  .option('--keep', 'leave everything running, and print how to reach it')
  .parse();

// After a failure or Ctrl-C, each server and folder is removed by the watchdog that was started with it.
try {
  await demo(program.opts());
} catch (error) {
  console.error(`\n${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
