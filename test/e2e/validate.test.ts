// `sinkwright validate` and `convert` against the real API server, through kubectl, whose reading of YAML counts too.
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.ts';
import { CASES } from '../unit/cli/manifest-table.ts';
import { convertSample, SAMPLE_FILES } from '../unit/cli/support.ts';
import { cluster, newTenant } from './support/tenant.ts';

/** The names that a dry run accepts. kubectl goes on past a file that is refused. */
async function accepted(files: Record<string, string>, namespace: string): Promise<string[]> {
  const apply = [
    'apply',
    '--dry-run=server',
    `--namespace=${namespace}`,
    '--output=name',
    `--filename=${tempFolder(files)}`,
  ];
  const output = await cluster.exec('sh', ['-c', '"$@" || true', 'sh', cluster.programs.kubectl, ...apply]);
  return [...output.matchAll(/\/(.+)$/gm)].map(([, name]) => name).sort();
}

test.concurrent(
  'the API server accepts what validate does, and refuses the rest as far as it can tell',
  async (context) => {
    const { namespace } = await newTenant(context);
    const files = Object.fromEntries(CASES.map(({ name, yaml }) => [`${name}.yaml`, yaml]));
    const expected = CASES.filter(({ says, stalls }) => says === undefined || stalls).map(({ name }) => name);
    expect(await accepted(files, namespace)).toEqual(expected.sort());
  },
);

test.concurrent('the API server accepts every converted sample', async (context) => {
  const { namespace } = await newTenant(context);
  const conversions = await Promise.all(SAMPLE_FILES.map((name) => convertSample(name, { input: 'rows.csv' })));
  const files = Object.fromEntries(conversions.map(({ yaml }, index) => [`${index}.yaml`, yaml]));
  const names = conversions.flatMap(({ manifests }) => manifests.map(({ metadata }) => metadata.name));
  expect(await accepted(files, namespace)).toEqual(names.sort());
});
