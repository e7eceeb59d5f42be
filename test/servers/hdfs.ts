import { delimiter, join } from 'node:path';
import { run } from '../../scripts/tools/cache.js';
import { compileJava, java, javaHome, mavenClassPath } from '../../scripts/tools/java.ts';
import { startDaemon } from '../support/daemon.ts';
import { tempFolder, writeFiles } from '../support/folders.ts';
import { freePort } from '../support/ports.ts';
import type { Kdc } from './hbase-kdc.ts';
import { siteFile } from './hbase.ts';

const LIBRARIES = ['hdfs', 'hdfs-client', 'common'].map((name) => `org.apache.hadoop:hadoop-${name}:3.4.2`);
const STORE_PASSWORD = 'throwaway';

export const hdfsClassPath = () => mavenClassPath('hdfs', LIBRARIES);

/** Kerberos, with TLS as a secure cluster has it. Returns the settings and the certificate. */
async function secure(kdc: Kdc, cwd: string) {
  const [hdfs, http] = [await kdc.addPrincipal('hdfs/localhost'), await kdc.addPrincipal('HTTP/localhost')];
  const keytool = async (...args: string[]) =>
    run(
      join(await javaHome(), 'bin/keytool'),
      [...args, '-alias', 'hdfs', '-keystore', 'keys', '-storepass', STORE_PASSWORD],
      { cwd },
    );
  await keytool('-genkeypair', '-keyalg', 'RSA', '-dname', 'CN=localhost', '-ext', 'san=dns:localhost');
  const stores = ['keystore', 'truststore'].flatMap((store) => [
    [`ssl.server.${store}.location`, join(cwd, 'keys')],
    [`ssl.server.${store}.password`, STORE_PASSWORD],
  ]);
  writeFiles(cwd, {
    'conf/ssl-server.xml': siteFile(Object.fromEntries(stores)),
    'conf/ssl-client.xml': siteFile({}),
    secret: crypto.randomUUID(),
  });
  const settings = {
    'dfs.http.policy': 'HTTPS_ONLY',
    'dfs.data.transfer.protection': 'authentication',
    'dfs.block.access.token.enable': true,
    'hadoop.security.authentication': 'kerberos',
    'hadoop.http.filter.initializers': 'org.apache.hadoop.security.AuthenticationFilterInitializer',
    'hadoop.http.authentication.type': 'kerberos',
    'hadoop.http.authentication.signature.secret.file': join(cwd, 'secret'),
  };
  for (const web of ['dfs.web', 'hadoop.http']) {
    settings[`${web}.authentication.kerberos.principal`] = http.principal;
    settings[`${web}.authentication.kerberos.keytab`] = http.keytab;
  }
  for (const node of ['namenode', 'datanode']) {
    settings[`dfs.${node}.kerberos.principal`] = hdfs.principal;
    settings[`dfs.${node}.keytab.file`] = hdfs.keytab;
  }
  return { settings, ca: await keytool('-exportcert', '-rfc') };
}

/** Makes the NameNode one of a pair, of which neither is ever made active. */
function standbySettings(cwd: string, rpc: number, web: number) {
  return {
    'dfs.nameservices': 'pair',
    'dfs.ha.namenodes.pair': 'own,other',
    'dfs.ha.namenode.id': 'own',
    'dfs.namenode.rpc-address.pair.own': `localhost:${rpc}`,
    'dfs.namenode.http-address.pair.own': `localhost:${web}`,
    'dfs.namenode.rpc-address.pair.other': 'localhost:1',
    'dfs.namenode.http-address.pair.other': 'localhost:1',
    'dfs.namenode.shared.edits.dir': `file://${join(cwd, 'edits')}`,
  };
}

export interface HdfsOptions {
  /** The nodes then ask for Kerberos, and speak only TLS. */
  kdc?: Kdc;
  /** Other than loopback only where this process is inside a network namespace. */
  host?: string;
  /** Only a NameNode, which stays a standby. */
  isStandby?: boolean;
}

/** A real NameNode and DataNode. */
export async function startHdfs({ kdc, host = 'localhost', isStandby }: HdfsOptions = {}) {
  const libraries = await hdfsClassPath();
  const classes = await compileJava([join(import.meta.dirname, 'HdfsNodes.java')], libraries);
  const [web, rpc, data, dataWeb, dataRpc, client] = await Promise.all(Array.from({ length: 6 }, freePort));
  // The servers want the folders of their web pages, which the jars lack.
  const cwd = tempFolder(
    Object.fromEntries(['hdfs', 'datanode', 'static'].map((name) => [`conf/webapps/${name}/empty`, ''])),
  );
  const security = kdc && (await secure(kdc, cwd));
  const scheme = kdc ? 'https' : 'http';
  const site = siteFile({
    'fs.defaultFS': `hdfs://${host}:${rpc}`,
    'hadoop.tmp.dir': join(cwd, 'data'),
    'dfs.replication': 1,
    'dfs.ls.limit': 5,
    'dfs.namenode.safemode.extension': 0,
    [`dfs.namenode.${scheme}-address`]: `${host}:${web}`,
    'dfs.datanode.hostname': host,
    'dfs.namenode.datanode.registration.ip-hostname-check': false,
    'dfs.datanode.address': `${host}:${data}`,
    [`dfs.datanode.${scheme}.address`]: `${host}:${dataWeb}`,
    'dfs.datanode.ipc.address': `127.0.0.1:${dataRpc}`,
    ...security?.settings,
    ...(isStandby && standbySettings(cwd, rpc, web)),
  });
  const logging =
    'log4j.rootLogger=ERROR,out\nlog4j.appender.out=org.apache.log4j.ConsoleAppender\nlog4j.appender.out.layout=org.apache.log4j.SimpleLayout';
  writeFiles(cwd, { 'conf/core-site.xml': site, 'conf/hdfs-site.xml': site, 'conf/log4j.properties': logging });
  const flags = [
    '-Xmx512m',
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
    '--add-opens=java.base/java.lang=ALL-UNNAMED',
    '-Dfile.encoding=UTF-8',
  ];
  if (kdc) flags.push(`-Djava.security.krb5.conf=${kdc.config}`);
  const env = { CLASSPATH: ['conf', classes, libraries].join(delimiter) };
  const daemon = startDaemon(await java(), [...flags, 'HdfsNodes', String(client)], { cwd, env });
  await daemon.waitUntil(() => daemon.log().includes('nodes are ready'), 180_000);
  const ask = async (what: string, path: string, body: string | Buffer = '') =>
    (
      await fetch(`http://127.0.0.1:${client}/${what}/${path.split('/').map(encodeURIComponent).join('/')}`, {
        method: 'POST',
        body,
      })
    ).text();

  return {
    url: `${scheme}://${host}:${web}`,
    port: web,
    dataNodePort: dataWeb,
    pid: daemon.pid,
    ca: security?.ca,
    put: (path: string, content: string | Buffer) => ask('put', path, content),
    copy: (localFolder: string, path: string) => ask('copy', path, localFolder),
    /** All files of a folder, joined. */
    cat: (folder: string) => ask('cat', folder),
    remove: (path: string) => ask('remove', path),
    lock: (path: string) => ask('lock', path),
    stop: () => daemon.stop(),
  };
}

export type HdfsServer = Awaited<ReturnType<typeof startHdfs>>;
