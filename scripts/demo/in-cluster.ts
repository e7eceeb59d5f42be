import { installChart, OPERATOR_NAMESPACE } from '../../test/servers/cluster-chart.ts';
import { type ClusterAccess, connectCluster } from '../../test/servers/cluster.ts';
import { inNamespace } from '../../test/support/daemon.ts';
import { type Kept, step } from './output.ts';
import { examplesFor, type Stores } from './stores.ts';

const WRITERS = 'rediswriters,hbasestreamwriters';

/** Installs the chart, applies the examples and waits for both writers. */
export async function runInCluster(access: ClusterAccess, stores: Stores): Promise<Kept> {
  const cluster = await connectCluster(access);
  const show = async (...args: string[]) => {
    step(`kubectl ${args.join(' ')}`);
    process.stdout.write(await cluster.kubectl(...args));
  };

  try {
    step('helm install sinkwright charts/sinkwright');
    await installChart(cluster);
    process.stdout.write(await cluster.kubectl('get', 'pods', `--namespace=${OPERATOR_NAMESPACE}`));

    step('kubectl apply, on manifests/examples');
    process.stdout.write(await cluster.apply(examplesFor(stores)));
    await show('wait', '--for=condition=Complete', '--timeout=5m', '--all', WRITERS);
  } catch (error) {
    await show('get', 'pods', '--all-namespaces');
    await show('describe', WRITERS).catch(() => {});
    throw error;
  }
  await show('get', WRITERS);
  await show('get', 'pods');

  const settings = Object.entries(cluster.env).flatMap(([name, value]) => (value ? [`${name}=${value}`] : []));
  const command = (program: string) => ['env', ...settings, ...inNamespace(access.netns, program, []).flat()];
  return {
    commands: { kubectl: command(cluster.programs.kubectl), helm: command(cluster.programs.helm) },
    suggestions: ['kubectl describe rediswriter users', 'helm list --all-namespaces'],
  };
}
