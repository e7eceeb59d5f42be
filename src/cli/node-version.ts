/** On an older Node, the Kubernetes client fails as it is loaded. Says so, and returns false. */
export function canLoadKubernetesClient(command: string): boolean {
  if (Number.parseInt(process.versions.node) >= 24) return true;
  console.error(`error: ${command} needs Node 24 or newer`);
  return false;
}
