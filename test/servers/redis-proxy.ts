import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface ProxiedConnection {
  client: Socket;
  server: Socket;
  /** Bytes from the client so far. */
  sent: number;
}

/** A fixed loopback address in front of a Redis that a test started. */
export async function startRedisProxy(targetPort: number) {
  const connections = new Set<ProxiedConnection>();
  const listener = createServer({ noDelay: true, allowHalfOpen: true }, (client) => {
    const server = connect({ host: '127.0.0.1', port: proxy.targetPort, noDelay: true });
    const connection = { client, server, sent: 0 };
    connections.add(connection);
    client.on('error', () => {}).on('end', () => proxy.onClientGone(connection));
    client.on('close', () => proxy.onClientGone(connection));
    client.on('data', (chunk: Buffer) => {
      connection.sent += chunk.length;
      proxy.onRequest(chunk, connection);
    });
    server.on('error', () => {}).on('close', () => (connections.delete(connection), client.destroy()));
    server.on('data', (chunk: Buffer) => proxy.onReply(chunk, connection));
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const proxy = {
    host: '127.0.0.1',
    port: (listener.address() as AddressInfo).port,
    /** For new connections. */
    targetPort,
    onRequest: (chunk: Buffer, { server }: ProxiedConnection): unknown => server.write(chunk),
    onReply: (chunk: Buffer, { client }: ProxiedConnection): unknown => client.write(chunk),
    onClientGone: ({ server }: ProxiedConnection): unknown => server.end(),
    close() {
      listener.close();
      for (const { server } of connections) server.destroy();
    },
  };
  return proxy;
}
