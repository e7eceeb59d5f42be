# A cluster for the demo, and for the end-to-end tests where the embedded one cannot run: see docs/contributing.md.
kind: Cluster
apiVersion: kind.x-k8s.io/v1alpha4
nodes:
  - role: control-plane
    # SINKWRIGHT_E2E_FOLDER: tests drop files here, and pods read them through claims.
    extraMounts:
      - hostPath: /tmp/sinkwright-kind
        containerPath: /tmp/sinkwright-kind
