import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { stopSignal } from '../kubernetes/probes.ts';
import type { OperatorOptions } from '../operator/operator.ts';
import { parseWorkerSettings } from '../operator/resources/worker-settings.ts';
import { LOG_LEVELS } from '../support/json-log.ts';
import { messageOf } from '../support/problem.ts';
import { canLoadKubernetesClient } from './node-version.ts';

function objectKey(value: string): string {
  if (!/^[-a-z0-9]+\/[-.a-z0-9]+$/.test(value)) throw new InvalidArgumentError('It must be NAMESPACE/NAME.');
  return value;
}

function workerSettings(value: string): unknown {
  try {
    return parseWorkerSettings(JSON.parse(value));
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

const append = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** `sinkwright operator`: what the chart's Deployment runs. Returns the exit code. */
export async function runOperator(argv: string[]): Promise<number> {
  const command = new Command('sinkwright operator')
    .description('Runs the writers of a Kubernetes cluster. The Helm chart sets all of this up.')
    .requiredOption('--lease <namespace/name>', 'the Lease through which replicas elect a leader', objectKey)
    .option('--namespace <name>', 'a namespace to watch; may be repeated (default: all)', append)
    .option('--worker-image <image>', "the workers' image")
    .option('--own-pod <namespace/name>', "the operator's pod, whose image the workers then run", objectKey)
    .option('--worker-settings <json>', "the chart's `worker` values", workerSettings)
    .option('--kubeconfig <file>', 'the cluster, when this does not run in a pod')
    .option('--port <number>', 'the port of the metrics and the probes', Number, 8080)
    .option('--bind <address>', 'the address to serve them on (default: all)')
    .addOption(new Option('--log-level <level>', 'the least that is logged').choices(LOG_LEVELS).default('info'))
    .addHelpText(
      'after',
      '\nExample:\n  sinkwright operator --kubeconfig dev.conf --namespace dev --lease dev/sinkwright --worker-image sinkwright:dev',
    )
    .exitOverride();
  try {
    const options = command.parse(argv, { from: 'user' }).opts<OperatorOptions>();
    if (!canLoadKubernetesClient('sinkwright operator')) return 2;
    if (!options.workerImage && !options.ownPod) command.error('error: give --worker-image or --own-pod');
    if (!options.kubeconfig && !process.env.KUBERNETES_SERVICE_HOST)
      command.error('error: outside a pod, give --kubeconfig');
    const { startOperator } = await import('../operator/operator.ts');
    return await startOperator(options, stopSignal());
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    throw error;
  }
}
