import type { Agent, RequestOptions } from 'node:https';
import { urlToHttpOptions } from 'node:url';
import { KubeConfig } from '@kubernetes/client-node';
import { type Credentials, POOL_OPTIONS } from '../kubernetes/credentials.ts';

/** Logs in as a kubeconfig says, with its plugins and proxies. For an operator that runs outside the cluster. */
export function kubeconfigCredentials(file: string): Credentials {
  const config = new KubeConfig();
  config.loadFromFile(file);
  const server = config.getCurrentCluster()?.server;
  if (!server) throw new Error(`${file} has no current cluster`);
  const { protocol, hostname, port, path } = urlToHttpOptions(new URL(server));
  let agent: Agent | undefined;
  return async () => {
    const options: RequestOptions = {};
    await config.applyToHTTPSOptions(options);
    // The library makes an agent for each request. The first one is kept, so that sockets are reused.
    agent ??= Object.assign(options.agent as Agent, { keepAlive: POOL_OPTIONS.keepAlive });
    return { ...options, agent, protocol, hostname, port, path: path?.replace(/\/$/, '') };
  };
}
