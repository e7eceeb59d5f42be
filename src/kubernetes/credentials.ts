import { readFileSync } from 'node:fs';
import { Agent, type RequestOptions } from 'node:https';

/** Where the API server is and how to log in. Asked before each request, since tokens rotate. */
export type Credentials = () => Promise<RequestOptions>;

const ACCOUNT_FOLDER = '/var/run/secrets/kubernetes.io/serviceaccount';
const TOKEN_REUSE_MS = 60_000;

/** Idle sockets are closed before a load balancer would drop them silently. */
export const POOL_OPTIONS = { keepAlive: true, timeout: 30_000 };

export function inClusterCredentials(): Credentials {
  const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } = process.env;
  if (!host || !port) throw new Error('This is not a Kubernetes pod: KUBERNETES_SERVICE_HOST is not set');
  const agent = new Agent({ ...POOL_OPTIONS, ca: readFileSync(`${ACCOUNT_FOLDER}/ca.crt`) });
  let token = '';
  let readAt = -Infinity;
  return () => {
    if (performance.now() - readAt > TOKEN_REUSE_MS) {
      token = readFileSync(`${ACCOUNT_FOLDER}/token`, 'utf8').trim();
      readAt = performance.now();
    }
    return Promise.resolve({ protocol: 'https:', host, port, agent, headers: { authorization: `Bearer ${token}` } });
  };
}
