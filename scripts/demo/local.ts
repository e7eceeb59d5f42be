import { join } from 'node:path';
import { dump } from 'js-yaml';
import { runCli } from '../../test/support/cli.ts';
import { projectRoot, tempFolder } from '../../test/support/folders.ts';
import { type Kept, step } from './output.ts';
import { examplesFor, type Stores } from './stores.ts';

/** Runs the examples with no cluster. */
export async function runLocally(stores: Stores): Promise<Kept> {
  step('sinkwright run, on manifests/examples');
  const documents = examplesFor(stores).map((manifest) => dump(manifest));
  const file = join(tempFolder({ 'examples.yaml': documents.join('---\n') }), 'examples.yaml');
  const { code, stdout, stderr } = await runCli(['run', '-f', file]);
  process.stdout.write(stderr + stdout);
  if (code !== 0) throw new Error('sinkwright run failed.');
  return {
    commands: { sinkwright: [process.execPath, join(projectRoot, 'src/cli/main.ts')] },
    suggestions: [`sinkwright run -f ${file}`],
  };
}
