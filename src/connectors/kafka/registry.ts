// https://docs.confluent.io/platform/current/schema-registry/develop/api.html
import type { Agent } from 'node:http';
import { z } from 'zod';
import type { RegistrySettings } from '../../api/sources/kafka.ts';
import { type ConnectorContext, readPassword } from '../../engine/contracts/connector-context.ts';
import { readTlsMaterial } from '../../engine/contracts/tls.ts';
import type { SchemaId } from '../../formats/messages/framing.ts';
import type { RegisteredSchema } from '../../formats/messages/schema-cache.ts';
import { createHttpAgent } from '../../support/http-agent.ts';
import { jsonOf } from '../../support/http-request.ts';
import { HttpService } from '../http-service.ts';

const MAX_ANSWER_BYTES = 16 << 20;
const MAX_REFERENCES = 256;
/** The registry's own codes for a subject, a version and a schema that it lacks. A bare 404 may be anyone's. */
const NOT_FOUND = z.object({ error_code: z.literal([40401, 40402, 40403]) });

const schemaAnswer = z.object({
  schema: z.string(),
  schemaType: z.string().nullish(),
  references: z.array(z.object({ subject: z.string(), version: z.number() })).nullish(),
});
type SchemaAnswer = z.output<typeof schemaAnswer>;

/** Reads schemas from a Confluent-compatible registry. */
export class SchemaRegistry {
  private readonly settings: RegistrySettings;
  private readonly runtime: ConnectorContext;
  private readonly service: HttpService;

  constructor(settings: RegistrySettings, runtime: ConnectorContext) {
    this.settings = settings;
    this.runtime = runtime;
    this.service = new HttpService(
      `The schema registry at ${settings.url}`,
      'kafka.schemaRegistry',
      'RegistryUnavailable',
    );
  }

  /** Nothing where the registry lacks it, and `unknownIds` makes that a bad row. */
  async fetch(id: SchemaId, signal: AbortSignal): Promise<RegisteredSchema | undefined> {
    // A new schema is rare, so each gets its own connection, with the certificates as they are now.
    const { url, tls, unknownIds } = this.settings;
    const agent = createHttpAgent(new URL(url).protocol, tls && (await readTlsMaterial(this.runtime, tls)));
    const get = (path: string): Promise<SchemaAnswer | undefined> => this.get(path, agent, signal);
    try {
      const found = await get(`schemas/${typeof id === 'number' ? 'ids' : 'guids'}/${id}`);
      if (!found && unknownIds === 'badRow') return undefined;
      if (!found)
        throw this.service.problem(
          'blocked',
          'SchemaNotFound',
          `has no schema ${id}. If it is the right registry, set schemaRegistry.unknownIds to badRow`,
        );
      const schemaType = found.schemaType ?? 'AVRO';
      const references = schemaType === 'AVRO' ? await this.referencesOf(found, get, new Set()) : [];
      return { schemaType, schema: found.schema, references };
    } finally {
      agent.destroy();
    }
  }

  private async referencesOf(
    { references }: SchemaAnswer,
    get: (path: string) => Promise<SchemaAnswer | undefined>,
    seen: Set<string>,
  ): Promise<string[]> {
    const texts: string[] = [];
    for (const { subject, version } of references ?? []) {
      // Old records may need a version that was deleted since.
      const path = `subjects/${encodeURIComponent(subject)}/versions/${version}?deleted=true`;
      if (seen.has(path)) continue;
      if (seen.add(path).size > MAX_REFERENCES)
        throw this.service.problem(
          'fatal',
          'BadInput',
          `has a schema with more than the limit of ${MAX_REFERENCES} references`,
        );
      const found = await get(path);
      if (!found)
        throw this.service.problem(
          'blocked',
          'SchemaNotFound',
          `has no version ${version} of ${JSON.stringify(subject)}, which a schema refers to`,
        );
      texts.push(...(await this.referencesOf(found, get, seen)), found.schema);
    }
    return texts;
  }

  private async get(path: string, agent: Agent, signal: AbortSignal): Promise<SchemaAnswer | undefined> {
    const { url, usernameFrom, passwordFrom } = this.settings;
    const login = await Promise.all(
      [usernameFrom, passwordFrom].map((from) => readPassword(this.runtime, undefined, from)),
    );
    const headers = {
      Accept: 'application/vnd.schemaregistry.v1+json, application/json',
      ...(usernameFrom && { Authorization: `Basic ${Buffer.from(login.join(':')).toString('base64')}` }),
    };
    const target = new URL(path, url.replace(/\/*$/, '/'));
    const answer = await this.service.send(target, { agent, headers, signal, maxBytes: MAX_ANSWER_BYTES });
    if (answer.status === 404 && NOT_FOUND.safeParse(jsonOf(answer)).success) return undefined;
    const found = answer.status === 200 ? schemaAnswer.safeParse(jsonOf(answer)).data : undefined;
    if (!found) throw this.service.refusal(answer, 'schema');
    return found;
  }
}
