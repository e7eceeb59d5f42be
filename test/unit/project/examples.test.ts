import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { expect, test } from 'vitest';
import { checkSpec } from '../../../src/api/resources.ts';
import { projectRoot } from '../../support/folders.ts';

const folder = join(projectRoot, 'manifests/examples');
const resources = readdirSync(folder)
  .filter((file) => file.endsWith('.yaml'))
  .map((file) => ({ file, ...(load(readFileSync(join(folder, file), 'utf8')) as any) }))
  .filter(({ kind }) => kind !== 'ConfigMap');

test.each(resources)('the example $file is valid', ({ kind, spec }) => {
  expect(checkSpec(kind, spec).errors).toBeUndefined();
});
