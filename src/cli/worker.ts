import { Command, CommanderError, Option } from 'commander';
import { stopSignal } from '../kubernetes/probes.ts';
import { LOG_LEVELS } from '../support/json-log.ts';
import { type PodIdentity, runPod } from '../worker/pod.ts';

/** `sinkwright worker`: what the operator's pods run. Returns the exit code. */
export async function runWorker(argv: string[]): Promise<number> {
  const command = new Command('sinkwright worker')
    .description('Does the work that the operator assigned to this pod. Outside a cluster, use `sinkwright run`.')
    .requiredOption('--pod-name <name>', "this pod's name")
    .requiredOption('--pod-uid <uid>', "this pod's UID")
    .option('--index <number>', 'which of the workers this is, from 0', Number, 0)
    .addOption(new Option('--log-level <level>', 'the least that is logged').choices(LOG_LEVELS).default('info'))
    .addHelpText('after', '\nExample:\n  sinkwright worker --pod-name "$POD_NAME" --pod-uid "$POD_UID" --index 0')
    .exitOverride();
  try {
    command.parse(argv, { from: 'user' });
    if (!process.env.KUBERNETES_SERVICE_HOST) command.error('error: this runs only in a pod; use `sinkwright run`');
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    throw error;
  }
  return runPod(command.opts<PodIdentity>(), stopSignal());
}
