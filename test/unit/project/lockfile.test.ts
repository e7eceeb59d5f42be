import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../../support/folders.ts';

test('package-lock.json holds no download address, so that any registry can serve it', () => {
  const { packages } = JSON.parse(readFileSync(join(projectRoot, 'package-lock.json'), 'utf8'));
  expect(Object.keys(packages)).toContain('node_modules/zod');
  expect(Object.keys(packages).filter((path) => 'resolved' in packages[path])).toEqual([]);
});
