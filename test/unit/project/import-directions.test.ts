import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { projectRoot } from '../../support/folders.ts';

const eslint = new ESLint({
  cwd: projectRoot,
  overrideConfig: tseslint.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId === 'no-restricted-imports',
});

test.each([
  ['api/a.ts', "import { a } from '../support/a.ts'", false],
  ['engine/a.ts', "import { a } from '../kubernetes/a.ts'", false],
  ['operator/deep/a.ts', "import { a } from '../../sinks/redis/a.ts'", false],
  ['operator/a.ts', "import { a } from '../kubernetes/a.ts'", true],
  ['sinks/redis/a.ts', "import { a } from '../hbase/a.ts'", false],
  ['sinks/redis/a.ts', "import { a } from '../../engine/a.ts'", true],
  ['view/a.ts', "import { a } from '@duckdb/node-api'", false],
  ['worker/a.ts', "import { a } from '@kubernetes/client-node'", false],
  ['formats/a.ts', "import { a } from '../engine/a.ts'", false],
  ['formats/a.ts', "import type { A } from '../engine/a.ts'", true],
])('in src/%s, %s is allowed: %s', async (file, code, allowed) => {
  const [{ messages }] = await eslint.lintText(code, { filePath: `src/${file}` });
  expect(messages.map((message) => message.ruleId)).toEqual(allowed ? [] : ['no-restricted-imports']);
});
