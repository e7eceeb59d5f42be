import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { TestProject } from 'vitest/node';
import { type HBaseServer, startHBase } from './hbase.ts';

declare module 'vitest' {
  interface ProvidedContext {
    sharedHBaseUrl: string;
  }
}

/** Vitest's global set-up. HBase starts when a test file first asks for it, so a run that needs none pays nothing. */
export default async function setup(project: TestProject) {
  let hbase: Promise<HBaseServer> | undefined;
  const broker = createServer((_request, response) => {
    (hbase ??= startHBase()).then(
      ({ address }) => response.end(JSON.stringify(address)),
      (error) => response.writeHead(500).end(String(error)),
    );
  });
  await once(broker.listen(0, '127.0.0.1'), 'listening');
  project.provide('sharedHBaseUrl', `http://127.0.0.1:${(broker.address() as AddressInfo).port}`);

  return async () => {
    broker.close();
    const started = await hbase?.catch(() => undefined);
    await started?.stop();
  };
}
