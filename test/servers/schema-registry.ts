import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { Certificates } from './redis-certificates.ts';

/**
 * A stand-in, written from the API reference of Confluent's registry. `answers` holds a schema for each path.
 * Its host is other than loopback only where this process is inside a network namespace.
 */
export async function startSchemaRegistry(
  answers: Record<string, object>,
  { login, tls, host = '127.0.0.1' }: { login?: string; tls?: Certificates; host?: string } = {},
) {
  const state = { isAway: false };
  const listener: RequestListener = ({ url = '', headers }, response) => {
    if (state.isAway) return void response.writeHead(503).end();
    if (login && headers.authorization !== `Basic ${btoa(login)}`) return void response.writeHead(401).end();
    const answer = answers[url.replace(/^\/|\?.*/g, '')];
    response
      .writeHead(answer ? 200 : 404)
      .end(JSON.stringify(answer ?? { error_code: 40403, message: 'Schema not found' }));
  };
  const server = tls
    ? createTlsServer({ cert: readFileSync(tls.server.cert), key: readFileSync(tls.server.key) }, listener)
    : createServer(listener);
  await once(server.listen(0, host), 'listening');
  const { port } = server.address() as AddressInfo;
  return Object.assign(state, {
    url: tls ? `https://localhost:${port}` : `http://${host}:${port}`,
    port,
    answers,
    stop: () => void server.close(),
  });
}
