# From here: kubectl kustomize --load-restrictor LoadRestrictionsNone .
# In your own repository, copy install.yaml beside this file, and name it so in `resources`.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../install.yaml]
# Workers run whichever image the operator runs.
images:
  - name: sinkwright
    newName: registry.example.com/sinkwright
