#!/usr/bin/env node
// `kubectl sinkwright`: kubectl runs any program on the path that is named `kubectl-NAME`.
import { canLoadKubernetesClient } from '../node-version.ts';

if (canLoadKubernetesClient('kubectl sinkwright')) await import('./commands.ts');
else process.exitCode = 2;
