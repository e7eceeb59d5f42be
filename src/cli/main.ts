#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { Problem } from '../support/problem.ts';
import type { RunOptions } from './run.ts';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const program = new Command('sinkwright')
  .description('Loads files and streams into Redis and HBase.')
  .version(version)
  .enablePositionalOptions()
  .exitOverride();

// Each command is imported only when it runs, since start-up time and memory are features.
program
  .command('run')
  .description('Run the writers in these manifests here, with no cluster')
  .requiredOption('-f, --filename <path...>', 'manifest files or folders, or - for standard input')
  .addOption(new Option('-o, --output <format>', "print each writer's final status, one line each").choices(['json']))
  .option('--retry-for <duration>', 'how long to wait for a store or an input that is away')
  .addHelpText(
    'after',
    '\nExit code: 0 done, 1 failed, 2 invalid input.\n\nExample:\n  sinkwright run -f users.yaml -o json',
  )
  .action(async (options: RunOptions) => {
    process.exitCode = await (await import('./run.ts')).run(options);
  });

function handOver(name: string, description: string, load: () => Promise<(argv: string[]) => Promise<number>>): void {
  program
    .command(name)
    .description(description)
    .helpOption(false)
    .allowUnknownOption()
    .argument('[options...]')
    .action(async (argv: string[]) => {
      process.exitCode = await (await load())(argv);
    });
}
handOver(
  'operator',
  'Turn writers into worker pods (what the image runs)',
  async () => (await import('./operator.ts')).runOperator,
);
handOver(
  'worker',
  "Do a pod's share of a writer (what the operator starts)",
  async () => (await import('./worker.ts')).runWorker,
);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof Problem) {
    process.stderr.write(`${error.message}\n`);
    process.exitCode = error.severity === 'invalid' ? 2 : 1;
  } else {
    throw error;
  }
}
