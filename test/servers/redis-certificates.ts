import { join } from 'node:path';
import { debianProgram } from '../../scripts/tools/apt.ts';
import { run } from '../../scripts/tools/cache.js';
import { tempFolder } from '../support/folders.ts';

/** Paths of PEM files. */
export interface Certificates {
  ca: string;
  server: { cert: string; key: string };
  client: { cert: string; key: string };
}

/** A private CA, a client certificate, and one for a server that is named `localhost` and has no IP address. */
export async function makeCertificates(): Promise<Certificates> {
  const openssl = await debianProgram('openssl', ['openssl']);
  const cwd = tempFolder({ 'openssl.cnf': '[req]\ndistinguished_name=names\n[names]\n' });
  async function issue(name: string, ...args: string[]) {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
    const request = ['req', '-config', 'openssl.cnf', '-x509', '-days', '2', '-subj', `/CN=${name}`];
    await run(openssl, [...request, ...key, '-out', `${name}.pem`, ...args], { cwd });
    return { cert: join(cwd, `${name}.pem`), key: join(cwd, `${name}.key`) };
  }
  const ca = await issue('ca', '-addext', 'basicConstraints=critical,CA:TRUE');
  const signed = ['-CA', ca.cert, '-CAkey', ca.key];
  return {
    ca: ca.cert,
    server: await issue('server', ...signed, '-addext', 'subjectAltName=DNS:localhost'),
    client: await issue('client', ...signed),
  };
}
