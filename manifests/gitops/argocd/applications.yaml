apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: sinkwright
  namespace: argocd
spec:
  project: default
  source:
    repoURL: https://git.example.com/platform/sinkwright.git
    targetRevision: main
    path: charts/sinkwright
    helm:
      valuesObject:
        image: {repository: registry.example.com/sinkwright}
  destination: {server: https://kubernetes.default.svc, namespace: sinkwright-system}
  syncPolicy:
    automated: {prune: true, selfHeal: true}
    syncOptions: [CreateNamespace=true]
---
apiVersion: argoproj.io/v1alpha1
kind: Application
metadata:
  name: writers
  namespace: argocd
spec:
  project: default
  source:
    repoURL: https://git.example.com/data/writers.git
    targetRevision: main
    path: .
  destination: {server: https://kubernetes.default.svc, namespace: data}
  syncPolicy:
    automated: {prune: true, selfHeal: true}
    # The CRDs may not be there yet.
    syncOptions: [CreateNamespace=true, SkipDryRunOnMissingResource=true]
    retry: {limit: 10}
