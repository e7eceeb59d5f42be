{{- define "sinkwright.metricsIngress" -}}
ingress:
  - ports: [{port: metrics}]
    {{- with .Values.networkPolicy.metricsFrom }}
    from: {{ toJson . }}
    {{- end }}
{{- end }}
{{- if .Values.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "sinkwright.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "sinkwright.selector" . | nindent 6 }}
  policyTypes: [Ingress, Egress]
  {{- include "sinkwright.metricsIngress" . | nindent 2 }}
  egress:
    - ports:
        {{- range .Values.networkPolicy.apiServerPorts }}
        - port: {{ . }}
        {{- end }}
{{- range .Values.watchNamespaces }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "sinkwright.name" $ }}-worker
  namespace: {{ quote . }}
  labels:
    {{- include "sinkwright.labels" $ | nindent 4 }}
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: sinkwright
      app.kubernetes.io/component: worker
  policyTypes: [Ingress]
  {{- include "sinkwright.metricsIngress" $ | nindent 2 }}
{{- end }}
{{- end }}
