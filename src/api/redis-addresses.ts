export interface RedisAddress {
  host: string;
  port: number;
}

/** Reads `h1:p1,h2:p2`. An IPv6 address stands in brackets. */
export function parseAddresses(list: string): RedisAddress[] {
  return list.split(',').map((item) => {
    const match = /^(?:\[([^\]]+)\]|([^\s:]+)):(\d{1,5})$/.exec(item.trim());
    const port = Number(match?.[3]);
    if (!match || port < 1 || port > 65_535) throw new Error('must be a list such as host1:6379,host2:6379');
    return { host: match[1] ?? match[2], port };
  });
}

export function addressText({ host, port }: RedisAddress): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}
