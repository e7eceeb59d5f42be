apiVersion: source.toolkit.fluxcd.io/v1
kind: GitRepository
metadata:
  name: sinkwright
  namespace: flux-system
spec:
  interval: 10m
  url: https://git.example.com/platform/sinkwright.git
  ref: {branch: main}
---
apiVersion: helm.toolkit.fluxcd.io/v2
kind: HelmRelease
metadata:
  name: sinkwright
  namespace: flux-system
spec:
  interval: 10m
  releaseName: sinkwright
  targetNamespace: sinkwright-system
  install: {createNamespace: true}
  chart:
    spec:
      chart: charts/sinkwright
      sourceRef: {kind: GitRepository, name: sinkwright}
  values:
    image: {repository: registry.example.com/sinkwright}
---
apiVersion: kustomize.toolkit.fluxcd.io/v1
kind: Kustomization
metadata:
  name: writers
  namespace: flux-system
spec:
  interval: 10m
  # Soon, since the CRDs may not be there yet.
  retryInterval: 30s
  sourceRef: {kind: GitRepository, name: flux-system}
  path: ./writers
  targetNamespace: data
  prune: true
  # Ready once the streams run and the loads are complete, so an application can name this in dependsOn.
  wait: true
  timeout: 30m
