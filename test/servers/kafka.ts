import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../scripts/tools/cache.js';
import { java } from '../../scripts/tools/java.ts';
import { kafkaClassPath } from '../../scripts/tools/sources.ts';
import { type Daemon, startDaemon } from '../support/daemon.ts';
import { tempFolder, writeFiles } from '../support/folders.ts';
import { freePort } from '../support/ports.ts';
import { connectKafka } from './kafka-client.ts';
import type { Certificates } from './redis-certificates.ts';

export const KAFKA_USER = { name: 'loader', password: 'kafka-s3cret' };

export interface KafkaOptions {
  /** Other than loopback only inside `netns`. */
  host?: string;
  netns?: string;
  /** Adds the listeners `tls` (which asks for a client certificate), `sasl` and `saslTls`. */
  certificates?: Certificates;
  /** For a benchmark: the JVM compiles fully, which costs a test more than it saves. */
  optimised?: boolean;
  /** Makes this a further broker of that one's cluster. */
  joining?: { nodeId: number; controller: string };
}

function securitySettings({ ca, server }: Certificates): Record<string, string> {
  const keys = join(
    tempFolder({ 'keys.pem': readFileSync(server.key, 'utf8') + readFileSync(server.cert) }),
    'keys.pem',
  );
  const modules = 'org.apache.kafka.common.security';
  const logins = ['sasl', 'sasltls'].flatMap((listener) => [
    [
      `listener.name.${listener}.plain.sasl.jaas.config`,
      `${modules}.plain.PlainLoginModule required user_${KAFKA_USER.name}="${KAFKA_USER.password}";`,
    ],
    ...[256, 512].map((bits) => [
      `listener.name.${listener}.scram-sha-${bits}.sasl.jaas.config`,
      `${modules}.scram.ScramLoginModule required;`,
    ]),
  ]);
  return {
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keys,
    'ssl.truststore.type': 'PEM',
    'ssl.truststore.location': ca,
    'listener.name.tls.ssl.client.auth': 'required',
    'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
    'connections.max.reauth.ms': '3000',
    ...Object.fromEntries(logins),
  };
}

/** One Kafka broker, with a client. The first of a cluster is its controller too. */
export async function startKafka({ host = '127.0.0.1', netns, certificates, optimised, joining }: KafkaOptions = {}) {
  const cwd = tempFolder();
  const address = async (name = host) => `${name}:${await freePort()}`;
  const [bootstrapServers, controller] = [await address(), joining?.controller ?? (await address())];
  // The certificate names localhost.
  const secured = { tls: await address('localhost'), sasl: await address(), saslTls: await address('localhost') };
  const listeners = Object.entries({
    PLAINTEXT: bootstrapServers,
    ...(!joining && { CONTROLLER: controller }),
    ...(certificates && secured),
  }).map(([name, at]) => `${name.toUpperCase()}://${at}`);
  const settings = {
    'process.roles': joining ? 'broker' : 'broker,controller',
    'node.id': joining?.nodeId ?? 1,
    'controller.quorum.voters': `1@${controller}`,
    'controller.listener.names': 'CONTROLLER',
    listeners,
    'listener.security.protocol.map':
      'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,TLS:SSL,SASL:SASL_PLAINTEXT,SASLTLS:SASL_SSL',
    'log.dirs': join(cwd, 'data'),
    'log.retention.ms': -1,
    'log.cleaner.backoff.ms': 500,
    'log.cleaner.dedupe.buffer.size': 4 << 20,
    'offsets.topic.replication.factor': 1,
    'offsets.topic.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.num.partitions': 1,
    'transaction.state.log.min.isr': 1,
    'group.initial.rebalance.delay.ms': 0,
    ...(certificates && securitySettings(certificates)),
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name}=${value}\n`);
  writeFiles(cwd, { 'server.properties': lines.join('') });

  const program = await java();
  const jvm = [
    '-Xmx512m',
    ...(optimised ? [] : ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC']),
    '-cp',
    await kafkaClassPath(),
  ];
  const users = (certificates ? [256, 512] : []).flatMap((bits) => [
    '--add-scram',
    `SCRAM-SHA-${bits}=[name=${KAFKA_USER.name},password=${KAFKA_USER.password}]`,
  ]);
  const format = ['kafka.tools.StorageTool', 'format', '-t', 'AAAAAAAAAAAAAAAAAAAAAg', '-c', 'server.properties'];
  const [client] = await Promise.all([
    connectKafka(bootstrapServers, netns),
    run(program, [...jvm, ...format, ...users], { cwd }),
  ]);
  let daemon!: Daemon;
  async function start() {
    daemon = startDaemon(program, [...jvm, 'kafka.Kafka', 'server.properties'], { cwd, netns });
    await daemon.waitUntil(client.topics, 180_000);
  }
  await start();

  return {
    ...client,
    bootstrapServers,
    controller,
    secured,
    /** Stops the broker, and keeps its data for `start`. */
    halt: (signal: NodeJS.Signals = 'SIGKILL') => daemon.stop(signal),
    start,
    pid: () => daemon.pid,
    async stop() {
      client.close();
      await daemon.stop();
    },
  };
}

export type KafkaServer = Awaited<ReturnType<typeof startKafka>>;
