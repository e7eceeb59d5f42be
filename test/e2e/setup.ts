import type { TestProject } from 'vitest/node';
import { openApi } from '../servers/cluster-api.ts';
import { installChart } from '../servers/cluster-chart.ts';
import { type ClusterAccess, startCluster } from '../servers/cluster.ts';

declare module 'vitest' {
  interface ProvidedContext {
    cluster: Omit<ClusterAccess, 'stop'> & { socketPath: string };
  }
}

/** One cluster for all files, with the chart installed. A file that changes the release puts it back. */
export default async function setup(project: TestProject) {
  const cluster = await startCluster();
  const [{ socketPath, stop }] = await Promise.all([openApi(cluster), installChart(cluster)]);
  const { kubeconfig, host, netns, image, claimsFolder, apiServerSwitch } = cluster;
  project.provide('cluster', { kubeconfig, host, netns, image, claimsFolder, apiServerSwitch, socketPath });
  return async () => {
    await stop();
    await cluster.stop();
  };
}
