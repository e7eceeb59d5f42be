import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { inject } from 'vitest';
import { connectHBase, type HBaseClient } from './hbase-client.ts';

/** A client of the one HBase that integration test files share. Use tables of your own, and leave its servers running. */
export async function sharedHBase(): Promise<HBaseClient> {
  // Not fetch, which gives up before a first download of HBase may have ended.
  const [response] = await once(get(inject('sharedHBaseUrl'), { agent: false }), 'response');
  const body = await text(response);
  if (response.statusCode !== 200) throw new Error(body);
  return connectHBase(JSON.parse(body));
}
