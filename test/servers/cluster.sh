#!/usr/bin/env bash
# A real one-node Kubernetes (API server, controllers, scheduler, kubelet, containerd) with no Docker engine and no
# image registry. cluster.ts runs it as the first process of new network, mount and PID namespaces, so nothing in it
# has a route out, and its end is the end of every pod. It has no DNS and no kube-proxy: pods reach servers by address.
#
# usage: [QUICK_RESTARTS=yes] cluster.sh STATE_DIR NODE_IP CNI_PLUGIN_DIR BUSYBOX ARCHITECTURE
set -euo pipefail
dir=$1 node_ip=$2 cni_plugins=$3 busybox=$4 architecture=$5

if [[ $$ != 1 ]]; then
  echo 'This script remounts system folders, so it runs only in namespaces of its own.' >&2
  exit 1
fi

cd "$dir"
hostname local
mount --make-rshared /
for private in /run /var/log /var/lib; do mount -t tmpfs tmpfs "$private"; done
# The kubelet retunes these for the whole machine; it gets copies instead.
for knob in vm/overcommit_memory vm/panic_on_oom kernel/panic kernel/panic_on_oops \
  kernel/keys/root_maxkeys kernel/keys/root_maxbytes; do
  cp "/proc/sys/$knob" "/run/${knob//\//_}" && mount --bind "/run/${knob//\//_}" "/proc/sys/$knob"
done

# Owning the `kubernetes` Service address on port 443 makes kube-proxy unnecessary.
ip link set lo up
ip link add node type bridge && ip link set node up
ip addr add "$node_ip/32" dev node && ip addr add 10.96.0.1/32 dev node

phase() { kubeadm init phase "$@" --cert-dir "$dir/pki" --apiserver-advertise-address "$node_ip" --kubernetes-version "$(kubeadm version -o short)" >>kubeadm.log 2>&1; }
phase certs all
phase kubeconfig all --kubeconfig-dir "$dir" --apiserver-bind-port 443
cp super-admin.conf admin.conf
export KUBECONFIG=$dir/admin.conf KUBECACHEDIR=$dir/kubectl-cache KUBERC=off

# Any component's exit ends the cluster, with the reason.
start() { { "$@" >"$1.log" 2>&1 || true; echo "$1 exited:"; tail -n 20 "$1.log"; kill -USR1 1; } & }
trap 'exit 1' USR1
start etcd --data-dir /var/lib/etcd
# While the file `api-server-down` exists, the API server is down; it starts anew once the file has gone.
kube-apiserver() {
  while true; do
    env kube-apiserver "$@" &
    until [[ -e api-server-down ]]; do kill -0 $! || return; sleep 0.2; done
    kill -KILL $!
    while [[ -e api-server-down ]]; do sleep 0.2; done
  done
}
start kube-apiserver --etcd-servers http://127.0.0.1:2379 --secure-port 443 --advertise-address "$node_ip" \
  --service-cluster-ip-range 10.96.0.0/16 --authorization-mode Node,RBAC --client-ca-file pki/ca.crt \
  --tls-cert-file pki/apiserver.crt --tls-private-key-file pki/apiserver.key \
  --kubelet-client-certificate pki/apiserver-kubelet-client.crt --kubelet-client-key pki/apiserver-kubelet-client.key \
  --kubelet-preferred-address-types InternalIP --service-account-issuer https://kubernetes.default.svc \
  --service-account-key-file pki/sa.pub --service-account-signing-key-file pki/sa.key

mkdir -p cni
cat >cni/10-pods.conflist <<JSON
{"cniVersion": "1.0.0", "name": "pods", "plugins": [{"type": "bridge", "bridge": "pods", "isDefaultGateway": true,
  "ipam": {"type": "host-local", "subnet": "10.244.0.0/24"}}]}
JSON
cat >containerd.toml <<TOML
version = 2
root = "$dir/containerd"
[plugins."io.containerd.internal.v1.opt"]
  path = "$dir/containerd-opt"
[plugins."io.containerd.grpc.v1.cri"]
  sandbox_image = "localhost/pause:1"
  restrict_oom_score_adj = true
  disable_apparmor = true
  cni = { bin_dir = "$cni_plugins", conf_dir = "$dir/cni" }
TOML
start containerd --config containerd.toml

# The sandbox image, built in place: one layer holding a static busybox.
mkdir -p pause/root/bin && cp "$busybox" pause/root/bin/ && tar -C pause/root -cf pause/layer.tar .
cat >pause/config.json <<JSON
{"architecture": "$architecture", "os": "linux", "config": {"Entrypoint": ["/bin/busybox", "sleep", "2147483647"]},
 "rootfs": {"type": "layers", "diff_ids": ["sha256:$(sha256sum pause/layer.tar | cut -d' ' -f1)"]}}
JSON
echo '[{"Config": "config.json", "RepoTags": ["localhost/pause:1"], "Layers": ["layer.tar"]}]' >pause/manifest.json
tar -C pause -cf - manifest.json config.json layer.tar | ctr -n k8s.io images import - >ctr.log

until kubectl get --raw /readyz >/dev/null 2>&1; do sleep 0.5; done
start kube-controller-manager --kubeconfig controller-manager.conf --leader-elect=false --use-service-account-credentials \
  --service-account-private-key-file pki/sa.key --root-ca-file pki/ca.crt --kube-api-qps 200 --kube-api-burst 400 \
  --pvclaimbinder-sync-period 1s --flex-volume-plugin-dir volume-plugins
start kube-scheduler --kubeconfig scheduler.conf --leader-elect=false
cat >kubelet.yaml <<YAML
apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
authentication: {x509: {clientCAFile: $dir/pki/ca.crt}}
authorization: {mode: AlwaysAllow}
cgroupDriver: cgroupfs
cgroupsPerQOS: false
enforceNodeAllocatable: []
failSwapOn: false
makeIPTablesUtilChains: false
resolvConf: ""
oomScoreAdj: 0
syncFrequency: 5s
volumePluginDir: $dir/volume-plugins
imageGCHighThresholdPercent: 100
evictionHard: {nodefs.available: "0%", imagefs.available: "0%"}
featureGates:
  # Without cgroupsPerQOS, the kubelet panics in its resize code when a pod is deleted just as its container restarts.
  InPlacePodVerticalScaling: false
YAML
if [[ -n ${QUICK_RESTARTS:-} ]]; then
  echo '  KubeletCrashLoopBackOffMax: true' >>kubelet.yaml
  echo 'crashLoopBackOff: {maxContainerRestartPeriod: 1s}' >>kubelet.yaml
fi
start kubelet --config kubelet.yaml --kubeconfig kubelet.conf --root-dir "$dir/kubelet" --node-ip "$node_ip"
until kubectl wait --for condition=Ready node/local >/dev/null 2>&1 && kubectl get serviceaccount default >/dev/null 2>&1; do sleep 0.5; done
echo 'cluster is ready'
wait
