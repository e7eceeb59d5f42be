import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../../../scripts/tools/cache.js';
import { helm } from '../../../scripts/tools/catalog.ts';
import { projectRoot } from '../../support/folders.ts';

test.each([
  ['20250131', '20250131'],
  ['7', '7'],
  ['0', '0'],
  ["'0123'", '0123'],
  ['0.1.0-rc1', '0.1.0-rc1'],
])('image.tag %s in a values file is the tag %s', async (given, tag) => {
  const args = ['template', join(projectRoot, 'charts/sinkwright'), '--values=-', '--set=crds.install=false'];
  const rendered = await run(await helm(), args, { input: `image: {tag: ${given}}` });
  expect(/image: "(.*)"/.exec(rendered)?.[1]).toBe(`sinkwright:${tag}`);
});

test("with no image.tag, it is the chart's appVersion", async () => {
  const args = ['template', join(projectRoot, 'charts/sinkwright'), '--set=crds.install=false,image.tag=null'];
  const rendered = await run(await helm(), args);
  const version = /app.kubernetes.io\/version: "(.*)"/.exec(rendered)?.[1];
  expect(rendered).toContain(`image: "sinkwright:${version}"`);
});
