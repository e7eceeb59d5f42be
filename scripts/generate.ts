// Rewrites the files that follow from the schemas and the chart.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crdFiles, installFiles, projectRoot } from './generated-files.ts';
import { referenceFiles } from './reference.ts';

// The plain install is rendered from the chart, so the chart's CRDs come first.
for (const generate of [crdFiles, installFiles, referenceFiles]) {
  for (const [path, content] of Object.entries(await generate())) {
    mkdirSync(dirname(join(projectRoot, path)), { recursive: true });
    writeFileSync(join(projectRoot, path), content);
  }
}
