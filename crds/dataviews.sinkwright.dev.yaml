# Made by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: dataviews.sinkwright.dev
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    kustomize.toolkit.fluxcd.io/prune: disabled
spec:
  group: sinkwright.dev
  scope: Namespaced
  names:
    kind: DataView
    plural: dataviews
    singular: dataview
    shortNames:
      - dview
    categories:
      - sinkwright
  versions:
    - name: v1
      served: true
      storage: true
      additionalPrinterColumns:
        - name: Path
          type: string
          jsonPath: .spec.files.path
        - name: Topic
          type: string
          jsonPath: .spec.kafka.topic
        - name: Stream
          type: string
          jsonPath: .spec.redisStream.key
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
      schema:
        openAPIV3Schema:
          type: object
          description: The rows that a writer reads.
          required:
            - spec
          properties:
            spec:
              type: object
              properties:
                files:
                  description: Reads files.
                  type: object
                  properties:
                    path:
                      description: A file, folder or glob inside the volume. `${run.date}` and `${run.date-1d}` stand for the day of the run and the one before.
                      type: string
                      minLength: 1
                      maxLength: 4096
                    volume:
                      description: Where the files are. Required in a cluster.
                      type: object
                      properties:
                        persistentVolumeClaim:
                          type: object
                          properties:
                            claimName:
                              description: The claim, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          required:
                            - claimName
                        configMap:
                          type: object
                          properties:
                            name:
                              description: The ConfigMap, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                          required:
                            - name
                      x-kubernetes-validations:
                        - rule: '(has(self.persistentVolumeClaim) ? 1 : 0) + (has(self.configMap) ? 1 : 0) == 1'
                          message: give exactly one of persistentVolumeClaim, configMap
                    format:
                      description: 'Default: by each file''s extension.'
                      type: string
                      enum:
                        - csv
                        - tsv
                        - json
                        - jsonl
                        - parquet
                        - text
                    header:
                      description: 'Whether a CSV starts with the names of its columns. Default: true.'
                      x-kubernetes-preserve-unknown-fields: true
                    delimiter:
                      description: 'The separator of a CSV. Default: the one of comma, semicolon, tab and pipe that the file uses.'
                      type: string
                      minLength: 1
                      maxLength: 2
                    quote:
                      description: 'The quote of a CSV, or empty where quotes are ordinary text. Default: `"`.'
                      type: string
                      maxLength: 1
                      pattern: ^[!-~]?$
                    escape:
                      description: 'Escapes a quote inside quotes, as Spark writes with `\`. Default: only doubling does.'
                      type: string
                      maxLength: 1
                      pattern: ^[!-~]?$
                    encoding:
                      description: 'Such as `utf-8`, `utf-16le` or `windows-1252`. Default: whichever of these the file is in.'
                      type: string
                      minLength: 1
                      maxLength: 32
                    skipRows:
                      description: 'Lines to pass over at the top of each file. Default: a title above the header, if there is one.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 10000
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 10000)
                          message: must be a whole number from 0 to 10000
                    bindBy:
                      description: 'How `schema` meets the columns of a CSV. Default: by name, or by position where there is no header.'
                      type: string
                      enum:
                        - name
                        - position
                    dateFormat:
                      description: 'A Java pattern for dates, such as `dd/MM/yyyy`. Default: any spelling that has only one meaning.'
                      type: string
                      minLength: 1
                      maxLength: 64
                    timestampFormat:
                      description: A Java pattern for timestamps, such as `dd/MM/yyyy HH:mm:ss`, or `epochSeconds`, `epochMillis` or `epochMicros`.
                      type: string
                      minLength: 1
                      maxLength: 64
                    decimalSeparator:
                      description: 'The decimal mark; the other may then group thousands. Default: any number that has only one meaning.'
                      type: string
                      enum:
                        - '.'
                        - ','
                    nullValue:
                      description: Text that stands for null, such as `NULL` or `\N`.
                      type: string
                      maxLength: 64
                    readyMarker:
                      description: A file, such as `_SUCCESS`, that must be in the folder of `path` before anything is read.
                      type: string
                      minLength: 1
                      maxLength: 255
                    settleTime:
                      description: 'How long a file must be unchanged before a writer with a trigger reads it. Default: 2 seconds.'
                      type: string
                      minLength: 1
                      maxLength: 128
                    maxFileAge:
                      description: Files last changed longer ago than this are ignored and forgotten.
                      type: string
                      minLength: 1
                      maxLength: 128
                  required:
                    - path
                schema:
                  description: 'Names and types in Spark DDL: `id bigint, name string`. Without it, text is stored as written.'
                  type: string
                  minLength: 1
                  maxLength: 262144
                sql:
                  description: One DuckDB `SELECT` over the table `source`, which holds the input's rows.
                  type: string
                  minLength: 1
                  maxLength: 65536
                lookups:
                  description: 'More tables for `sql`: for each name, the DataView over files that fills it.'
                  type: object
                  maxProperties: 16
                  additionalProperties:
                    type: string
                    minLength: 1
                    maxLength: 253
              required:
                - files
