import type { Properties } from './properties.ts';
import type { Draft } from './relation.ts';

function jaasValue(name: string): (config: string) => string | undefined {
  return (config) => {
    const [, doubleQuoted, singleQuoted] = new RegExp(`\\b${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`).exec(config) ?? [];
    return doubleQuoted ?? singleQuoted;
  };
}

/** The settings of Kafka's own client, which Spark and Flink pass on under a prefix. */
export function takeKafkaClient(properties: Properties, prefix: string): Draft {
  const protocol = properties.take(`${prefix}security.protocol`)?.toUpperCase() ?? '';
  const jaas = `${prefix}sasl.jaas.config`;
  const mechanism = properties.take(`${prefix}sasl.mechanism`)?.toUpperCase() ?? 'GSSAPI';
  const [usernameFrom, passwordFrom] = ['username', 'password'].map((name) =>
    properties.takePassword(jaas, jaasValue(name)),
  );
  properties.drop(properties.under(`${prefix}ssl.`), 'give certificates as PEM under kafka.tls');
  return {
    groupId: properties.take(`${prefix}group.id`),
    tls: protocol.endsWith('SSL') ? {} : undefined,
    sasl: protocol.startsWith('SASL') ? { mechanism, usernameFrom, passwordFrom } : undefined,
  };
}

export function isOneTopic(topic: string | undefined): boolean {
  return /^[-.\w]+$/.test(topic ?? '') || (topic?.includes('${') ?? false);
}
