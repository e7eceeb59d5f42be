{{- define "sinkwright.name" -}}
{{- ternary .Release.Name (printf "%s-sinkwright" .Release.Name) (contains "sinkwright" .Release.Name) | trunc 54 | trimSuffix "-" -}}
{{- end }}

{{- define "sinkwright.selector" -}}
app.kubernetes.io/name: sinkwright
app.kubernetes.io/component: operator
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "sinkwright.labels" -}}
{{ include "sinkwright.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
{{- end }}

{{- define "sinkwright.metadata" -}}
name: {{ include "sinkwright.name" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "sinkwright.labels" . | nindent 2 }}
{{- end }}

{{- define "sinkwright.image" -}}
{{- with .Values.image -}}
{{- /* Helm reads a values file's 20250131 as a float, and would print 2.0250131e+07. */ -}}
{{- $tag := ternary (.tag | int64 | toString) .tag (kindIs "float64" .tag) -}}
{{- .repository }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ $tag | default $.Chart.AppVersion }}{{ end -}}
{{- end -}}
{{- end }}
