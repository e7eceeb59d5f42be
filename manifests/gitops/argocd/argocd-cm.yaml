# Merge this into Argo CD's own argocd-cm. Without it, a failed writer leaves its application green.
apiVersion: v1
kind: ConfigMap
metadata:
  name: argocd-cm
  namespace: argocd
data:
  resource.customizations.health.sinkwright.dev_RedisWriter: &health |
    local status = obj.status
    if status == nil or status.conditions == nil or status.observedGeneration ~= obj.metadata.generation then
      return {status = "Progressing", message = "Waiting for the operator"}
    end
    local holds, message = {}, ""
    for _, condition in ipairs(status.conditions) do
      holds[condition.type] = condition.status == "True"
      if condition.type == "Ready" then message = condition.message end
    end
    if status.phase == "Suspended" then return {status = "Suspended", message = message} end
    if holds.Stalled then return {status = "Degraded", message = message} end
    if holds.Ready then return {status = "Healthy", message = message} end
    return {status = "Progressing", message = message}
  resource.customizations.health.sinkwright.dev_HBaseStreamWriter: *health

  # Progress moves every few seconds, and need not refresh the application.
  resource.customizations.ignoreResourceUpdates.sinkwright.dev_RedisWriter: &progress |
    jsonPointers: [/status/rowsRead, /status/rowsWritten, /status/rowsRejected, /status/rowsFiltered,
      /status/rowsPerSecond, /status/lag, /status/checkpoint, /status/badRowSamples]
  resource.customizations.ignoreResourceUpdates.sinkwright.dev_HBaseStreamWriter: *progress
  resource.customizations.ignoreResourceUpdates.sinkwright.dev_WriterCheckpoint: |
    jsonPointers: [/state]
