# Made by `npm run generate`. Do not edit.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: rediswriters.sinkwright.dev
  annotations:
    helm.sh/resource-policy: keep
    argocd.argoproj.io/sync-options: Prune=false,Delete=false
    kustomize.toolkit.fluxcd.io/prune: disabled
spec:
  group: sinkwright.dev
  scope: Namespaced
  names:
    kind: RedisWriter
    plural: rediswriters
    singular: rediswriter
    shortNames:
      - rw
    categories:
      - sinkwright
  versions:
    - name: v1
      served: true
      storage: true
      subresources:
        status: {}
        scale:
          specReplicasPath: .spec.workers
          statusReplicasPath: .status.workers
          labelSelectorPath: .status.selector
      additionalPrinterColumns:
        - name: Phase
          type: string
          jsonPath: .status.phase
        - name: Ready
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].status
        - name: Rows
          type: integer
          jsonPath: .status.rowsWritten
        - name: Rows/s
          type: integer
          jsonPath: .status.rowsPerSecond
        - name: Lag(s)
          type: integer
          jsonPath: .status.lag.seconds
        - name: Checkpoint
          type: date
          jsonPath: .status.checkpoint.committedAt
        - name: Error
          type: string
          jsonPath: .status.error.reason
        - name: Age
          type: date
          jsonPath: .metadata.creationTimestamp
        - name: Rejected
          type: integer
          jsonPath: .status.rowsRejected
          priority: 1
        - name: Lag(records)
          type: integer
          jsonPath: .status.lag.records
          priority: 1
        - name: Workers
          type: integer
          jsonPath: .status.workers
          priority: 1
        - name: Last error
          type: string
          jsonPath: .status.lastError.reason
          priority: 1
        - name: Last success
          type: date
          jsonPath: .status.lastSuccessAt
          priority: 1
        - name: Next run
          type: string
          jsonPath: .status.nextRunAt
          priority: 1
        - name: Message
          type: string
          jsonPath: .status.conditions[?(@.type=="Ready")].message
          priority: 1
      schema:
        openAPIV3Schema:
          type: object
          description: Loads a DataView into Redis.
          required:
            - spec
          properties:
            spec:
              type: object
              properties:
                host:
                  description: The Redis server. It may be a node of a cluster, a replica or a proxy.
                  type: string
                  minLength: 1
                  maxLength: 253
                port:
                  description: 'Default: 6379.'
                  x-kubernetes-int-or-string: true
                  minimum: 1
                  maximum: 65535
                  maxLength: 17
                  pattern: ^-?[0-9]{1,16}$
                  x-kubernetes-validations:
                    - rule: type(self) == int || (int(self) >= 1 && int(self) <= 65535)
                      message: must be a whole number from 1 to 65535
                sentinel:
                  description: Finds the primary through Sentinel, in place of `host`.
                  type: object
                  properties:
                    masterName:
                      description: The name under which the sentinels know the primary.
                      type: string
                      minLength: 1
                      maxLength: 255
                    addresses:
                      description: The sentinels, as `host:port,host:port`.
                      type: string
                      minLength: 1
                      maxLength: 8192
                    user:
                      description: The ACL user for the sentinels themselves.
                      type: string
                      minLength: 1
                      maxLength: 255
                    passwordFrom:
                      description: 'The password of the sentinels themselves. Default: none.'
                      type: object
                      properties:
                        secretKeyRef:
                          description: A key of a Secret.
                          type: object
                          properties:
                            name:
                              description: The name of the object, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: The key that holds the value.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^\.?[-\w][-.\w]*$
                          required:
                            - name
                            - key
                        configMapKeyRef:
                          description: A key of a ConfigMap.
                          type: object
                          properties:
                            name:
                              description: The name of the object, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: The key that holds the value.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^\.?[-\w][-.\w]*$
                          required:
                            - name
                            - key
                      x-kubernetes-validations:
                        - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                          message: give exactly one of secretKeyRef, configMapKeyRef
                  required:
                    - masterName
                    - addresses
                topology:
                  description: 'What `host` is. Default: `auto`, which asks it.'
                  type: string
                  enum:
                    - auto
                    - standalone
                    - cluster
                    - proxy
                dbNum:
                  description: 'The database. Default: 0.'
                  x-kubernetes-int-or-string: true
                  minimum: 0
                  maximum: 2147483647
                  maxLength: 17
                  pattern: ^-?[0-9]{1,16}$
                  x-kubernetes-validations:
                    - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                      message: must be a whole number from 0 to 2147483647
                dbTable:
                  description: Keys are `<dbTable>:<id>`. Required without `inlong`.
                  type: string
                  minLength: 1
                  maxLength: 1024
                authUser:
                  description: 'The ACL user. Default: `default`.'
                  type: string
                  minLength: 1
                  maxLength: 255
                authPassword:
                  description: The password. Anyone who can read the writer can read it.
                  type: string
                  minLength: 1
                  maxLength: 1024
                authPasswordFrom:
                  description: The password, from a Secret.
                  type: object
                  properties:
                    secretKeyRef:
                      description: A key of a Secret.
                      type: object
                      properties:
                        name:
                          description: The name of the object, in the same namespace.
                          type: string
                          minLength: 1
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        key:
                          description: The key that holds the value.
                          type: string
                          minLength: 1
                          maxLength: 253
                          pattern: ^\.?[-\w][-.\w]*$
                      required:
                        - name
                        - key
                    configMapKeyRef:
                      description: A key of a ConfigMap.
                      type: object
                      properties:
                        name:
                          description: The name of the object, in the same namespace.
                          type: string
                          minLength: 1
                          maxLength: 253
                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                        key:
                          description: The key that holds the value.
                          type: string
                          minLength: 1
                          maxLength: 253
                          pattern: ^\.?[-\w][-.\w]*$
                      required:
                        - name
                        - key
                  x-kubernetes-validations:
                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                      message: give exactly one of secretKeyRef, configMapKeyRef
                options:
                  description: How rows are stored. The Spark writer's options keep their names.
                  type: object
                  properties:
                    model:
                      description: 'What a row is stored as. Default: `hash`.'
                      type: string
                      enum:
                        - hash
                        - binary
                        - string
                        - json
                        - set
                        - zset
                    key.column:
                      description: 'The column whose value ends the key, or several with commas between them. Default: generated keys.'
                      type: string
                      minLength: 1
                      maxLength: 255
                    value.column:
                      description: The value of a `string`, or the member of a `set` or `zset`. A `string`'s default is the row as JSON.
                      type: string
                      minLength: 1
                      maxLength: 255
                    score.column:
                      description: The member's score in a `zset`.
                      type: string
                      minLength: 1
                      maxLength: 255
                    ttl.column:
                      description: Holds the seconds until its row expires. For a null, `ttl` applies.
                      type: string
                      minLength: 1
                      maxLength: 255
                    expireAt.column:
                      description: Holds the timestamp at which its row expires. For a null, `ttl` applies.
                      type: string
                      minLength: 1
                      maxLength: 255
                    ttl:
                      description: Seconds until a row expires; below 1, never.
                      x-kubernetes-int-or-string: true
                      minimum: -2147483648
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= -2147483648 && int(self) <= 2147483647)
                          message: must be a whole number from -2147483648 to 2147483647
                    filter.keys.by.type:
                      description: 'An overwrite removes only stale keys of the model''s type. Default: false.'
                      x-kubernetes-preserve-unknown-fields: true
                    iterator.grouping.size:
                      description: 'The most rows that are sent before their replies are awaited. Default: a whole batch.'
                      x-kubernetes-int-or-string: true
                      minimum: 1
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 1 && int(self) <= 2147483647)
                          message: must be a whole number from 1 to 2147483647
                    max.pipeline.size:
                      description: The most commands that are sent before their replies are awaited. A row's commands stay together.
                      x-kubernetes-int-or-string: true
                      minimum: 1
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 1 && int(self) <= 2147483647)
                          message: must be a whole number from 1 to 2147483647
                    scan.count:
                      description: 'The `COUNT` of an overwrite''s `SCAN`. Default: 4096.'
                      x-kubernetes-int-or-string: true
                      minimum: 1
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 1 && int(self) <= 2147483647)
                          message: must be a whole number from 1 to 2147483647
                    timeout:
                      description: 'Milliseconds to wait for a connection, and for a silent server. Default, and for 0: 5000 and 30000.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    ssl:
                      description: 'The same as `tls: {}`.'
                      x-kubernetes-preserve-unknown-fields: true
                    user:
                      description: The same as `authUser`.
                      type: string
                      minLength: 1
                      maxLength: 255
                    checkpointLocation:
                      description: 'Names the checkpoint; for `sinkwright run` it is a folder. Default: the writer''s kind and name.'
                      type: string
                      minLength: 1
                      maxLength: 1024
                  x-kubernetes-preserve-unknown-fields: true
                inlong:
                  description: 'Stores rows as InLong''s sink does: its `WITH` options, under their own names.'
                  type: object
                  properties:
                    connector:
                      description: No effect.
                      type: string
                      enum:
                        - redis-inlong
                    redis-mode:
                      description: 'Default: `standalone`.'
                      type: string
                      enum:
                        - standalone
                        - cluster
                        - sentinel
                    host:
                      description: The server, in `standalone` mode.
                      type: string
                      minLength: 1
                      maxLength: 253
                    port:
                      description: 'Default: 6379.'
                      x-kubernetes-int-or-string: true
                      minimum: 1
                      maximum: 65535
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 1 && int(self) <= 65535)
                          message: must be a whole number from 1 to 65535
                    cluster-nodes:
                      description: '`host:port,...`, in `cluster` mode.'
                      type: string
                      minLength: 1
                      maxLength: 8192
                    master.name:
                      description: The primary's name, in `sentinel` mode.
                      type: string
                      minLength: 1
                      maxLength: 255
                    sentinels.info:
                      description: '`host:port,...` of the sentinels, in `sentinel` mode.'
                      type: string
                      minLength: 1
                      maxLength: 8192
                    password:
                      description: The password of the data nodes. Anyone who can read the writer can read it.
                      type: string
                      minLength: 1
                      maxLength: 1024
                    cluster.password:
                      description: Another name for `password`.
                      type: string
                      minLength: 1
                      maxLength: 1024
                    sentinels.password:
                      description: Another name for `password`. It is not sent to the sentinels.
                      type: string
                      minLength: 1
                      maxLength: 1024
                    database:
                      description: 'Default: 0. Ignored in `cluster` mode.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    timeout:
                      description: As `options.timeout`.
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    soTimeout:
                      description: 'Milliseconds that the server may stay silent. Default: `timeout`.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    data-type:
                      description: 'Default: `PLAIN`.'
                      type: string
                      enum:
                        - PLAIN
                        - HASH
                        - BITMAP
                        - SET
                        - LIST
                    schema-mapping-mode:
                      description: 'How columns become fields and values. Default: `STATIC_PREFIX_MATCH`.'
                      type: string
                      enum:
                        - STATIC_PREFIX_MATCH
                        - STATIC_KV_PAIR
                        - DYNAMIC
                    format:
                      description: How the value columns become one value, under `STATIC_PREFIX_MATCH`.
                      type: string
                      enum:
                        - csv
                        - json
                    list.end:
                      description: 'Where a `LIST` grows. Default: `tail`.'
                      type: string
                      enum:
                        - head
                        - tail
                    expire-time:
                      description: 'How long a key lives after each write, such as `12h`. Default: for ever.'
                      x-kubernetes-preserve-unknown-fields: true
                    ignore.delete:
                      description: 'Drops deletes and the old halves of updates. Default: false.'
                      x-kubernetes-preserve-unknown-fields: true
                    sink.max-retries:
                      description: 'Retries in a row after which the run fails. Default: no limit.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    csv.field-delimiter:
                      description: 'Default: `,`.'
                      type: string
                      minLength: 1
                      maxLength: 6
                    csv.quote-character:
                      description: 'Default: `"`.'
                      type: string
                      minLength: 1
                      maxLength: 1
                      pattern: ^[ -~]$
                    csv.disable-quote-character:
                      description: 'Never quotes. Default: false.'
                      x-kubernetes-preserve-unknown-fields: true
                    csv.array-element-delimiter:
                      description: 'Joins the elements of an array or struct. Default: `;`.'
                      type: string
                      minLength: 1
                      maxLength: 1
                    csv.escape-character:
                      description: 'Is doubled inside quotes. Default: none.'
                      type: string
                      minLength: 1
                      maxLength: 1
                      pattern: ^[ -~]$
                    csv.null-literal:
                      description: 'Stands for null. Default: nothing.'
                      type: string
                      maxLength: 255
                    csv.write-bigdecimal-in-scientific-notation:
                      description: 'Writes 100.00 as `1E+2`. Default: true.'
                      x-kubernetes-preserve-unknown-fields: true
                    json.timestamp-format.standard:
                      description: '`ISO-8601` puts `T` before the time.'
                      type: string
                      enum:
                        - SQL
                        - ISO-8601
                    json.encode.decimal-as-plain-number:
                      description: 'Writes 100.00 as `100`, not as `1E+2`. Default: false.'
                      x-kubernetes-preserve-unknown-fields: true
                    json.encode.ignore-null-fields:
                      description: 'Leaves null fields out. Default: false.'
                      x-kubernetes-preserve-unknown-fields: true
                    json.map-null-key.mode:
                      description: 'No effect: a map has no null key here.'
                      type: string
                      enum:
                        - FAIL
                        - DROP
                        - LITERAL
                    json.map-null-key.literal:
                      description: 'No effect: a map has no null key here.'
                      type: string
                      maxLength: 255
                    maxTotal:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-int-or-string: true
                      minimum: -1
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= -1 && int(self) <= 2147483647)
                          message: must be a whole number from -1 to 2147483647
                    maxIdle:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-int-or-string: true
                      minimum: -1
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= -1 && int(self) <= 2147483647)
                          message: must be a whole number from -1 to 2147483647
                    minIdle:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    sink.batch-size:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    sink.flush-interval:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-preserve-unknown-fields: true
                    sink.max-connections:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    sink.max-idle-connections:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    sink.max-wait-time:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-preserve-unknown-fields: true
                    sink.max-cache-time:
                      description: 'A hint with no effect: one pipelined connection to each primary sends rows as soon as they come.'
                      x-kubernetes-preserve-unknown-fields: true
                    command:
                      description: 'No effect: it is for InLong''s lookup source.'
                      type: string
                      minLength: 1
                      maxLength: 64
                    additional.key:
                      description: 'No effect: it is for InLong''s lookup source.'
                      type: string
                      minLength: 1
                      maxLength: 1024
                    key.ttl:
                      description: 'No effect: it is for InLong''s lookup source.'
                      x-kubernetes-int-or-string: true
                      minimum: -1
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= -1 && int(self) <= 2147483647)
                          message: must be a whole number from -1 to 2147483647
                    lookup.cache.max-rows:
                      description: 'No effect: it is for InLong''s lookup source.'
                      x-kubernetes-int-or-string: true
                      minimum: -1
                      maximum: 9007199254740991
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= -1 && int(self) <= 9007199254740991)
                          message: must be a whole number from -1 to 9007199254740991
                    lookup.cache.ttl:
                      description: 'No effect: it is for InLong''s lookup source.'
                      x-kubernetes-preserve-unknown-fields: true
                    lookup.max-retries:
                      description: 'No effect: it is for InLong''s lookup source.'
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 2147483647
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                          message: must be a whole number from 0 to 2147483647
                    lookup.async:
                      description: 'No effect: it is for InLong''s lookup source.'
                      x-kubernetes-preserve-unknown-fields: true
                    csv.allow-comments:
                      description: 'No effect: it is for reading this format.'
                      x-kubernetes-preserve-unknown-fields: true
                    csv.ignore-parse-errors:
                      description: 'No effect: it is for reading this format.'
                      x-kubernetes-preserve-unknown-fields: true
                    json.fail-on-missing-field:
                      description: 'No effect: it is for reading this format.'
                      x-kubernetes-preserve-unknown-fields: true
                    json.ignore-parse-errors:
                      description: 'No effect: it is for reading this format.'
                      x-kubernetes-preserve-unknown-fields: true
                    inlong.metric.labels:
                      description: 'No effect: it is for InLong''s own metrics.'
                      type: string
                      minLength: 1
                      maxLength: 1024
                    metrics.audit.proxy.hosts:
                      description: 'No effect: it is for InLong''s own metrics.'
                      type: string
                      minLength: 1
                      maxLength: 8192
                    metrics.audit.key:
                      description: 'No effect: it is for InLong''s own metrics.'
                      type: string
                      minLength: 1
                      maxLength: 1024
                  x-kubernetes-preserve-unknown-fields: true
                  x-kubernetes-validations:
                    - rule: '(has(self.data__dash__type) ? self.data__dash__type : ''PLAIN'') != ''PLAIN'' || (has(self.schema__dash__mapping__dash__mode) ? self.schema__dash__mapping__dash__mode : ''STATIC_PREFIX_MATCH'') == ''STATIC_PREFIX_MATCH'''
                      message: data-type PLAIN needs schema-mapping-mode STATIC_PREFIX_MATCH; the valid pairs are PLAIN with STATIC_PREFIX_MATCH, HASH with STATIC_PREFIX_MATCH or STATIC_KV_PAIR or DYNAMIC, BITMAP with STATIC_KV_PAIR, SET with STATIC_PREFIX_MATCH, LIST with STATIC_PREFIX_MATCH
                    - rule: '(has(self.data__dash__type) ? self.data__dash__type : ''PLAIN'') != ''BITMAP'' || (has(self.schema__dash__mapping__dash__mode) ? self.schema__dash__mapping__dash__mode : ''STATIC_PREFIX_MATCH'') == ''STATIC_KV_PAIR'''
                      message: data-type BITMAP needs schema-mapping-mode STATIC_KV_PAIR; the valid pairs are PLAIN with STATIC_PREFIX_MATCH, HASH with STATIC_PREFIX_MATCH or STATIC_KV_PAIR or DYNAMIC, BITMAP with STATIC_KV_PAIR, SET with STATIC_PREFIX_MATCH, LIST with STATIC_PREFIX_MATCH
                    - rule: '(has(self.data__dash__type) ? self.data__dash__type : ''PLAIN'') != ''SET'' || (has(self.schema__dash__mapping__dash__mode) ? self.schema__dash__mapping__dash__mode : ''STATIC_PREFIX_MATCH'') == ''STATIC_PREFIX_MATCH'''
                      message: data-type SET needs schema-mapping-mode STATIC_PREFIX_MATCH; the valid pairs are PLAIN with STATIC_PREFIX_MATCH, HASH with STATIC_PREFIX_MATCH or STATIC_KV_PAIR or DYNAMIC, BITMAP with STATIC_KV_PAIR, SET with STATIC_PREFIX_MATCH, LIST with STATIC_PREFIX_MATCH
                    - rule: '(has(self.data__dash__type) ? self.data__dash__type : ''PLAIN'') != ''LIST'' || (has(self.schema__dash__mapping__dash__mode) ? self.schema__dash__mapping__dash__mode : ''STATIC_PREFIX_MATCH'') == ''STATIC_PREFIX_MATCH'''
                      message: data-type LIST needs schema-mapping-mode STATIC_PREFIX_MATCH; the valid pairs are PLAIN with STATIC_PREFIX_MATCH, HASH with STATIC_PREFIX_MATCH or STATIC_KV_PAIR or DYNAMIC, BITMAP with STATIC_KV_PAIR, SET with STATIC_PREFIX_MATCH, LIST with STATIC_PREFIX_MATCH
                    - rule: 'has(self.format) || (has(self.schema__dash__mapping__dash__mode) ? self.schema__dash__mapping__dash__mode : ''STATIC_PREFIX_MATCH'') != ''STATIC_PREFIX_MATCH'' || !((has(self.data__dash__type) ? self.data__dash__type : ''PLAIN'') in [''PLAIN'', ''HASH''])'
                      message: 'PLAIN and HASH with STATIC_PREFIX_MATCH need a format: csv or json'
                    - rule: '!has(self.list__dot__end) || (has(self.data__dash__type) ? self.data__dash__type : ''PLAIN'') == ''LIST'''
                      message: list.end is only for data-type LIST
                mode:
                  description: '`overwrite` also removes the keys that it did not write. Required without `trigger` or `inlong`.'
                  type: string
                  enum:
                    - append
                    - overwrite
                overwrite:
                  description: An overwrite's guards and versions.
                  type: object
                  properties:
                    allowEmpty:
                      description: 'Lets an input with no rows empty the table. Default: false.'
                      x-kubernetes-preserve-unknown-fields: true
                    maxDeletePercent:
                      description: Fails in place of removing more of the table than this.
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 100
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 100)
                          message: must be a whole number from 0 to 100
                    keepVersions:
                      description: Keeps this many versions of the table on `state.volume`, the current one included.
                      x-kubernetes-int-or-string: true
                      minimum: 1
                      maximum: 100
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 1 && int(self) <= 100)
                          message: must be a whole number from 1 to 100
                    onlyChanged:
                      description: 'Sends only the rows that differ from the last version, or that the table lacks. Default: false.'
                      x-kubernetes-preserve-unknown-fields: true
                    rollback:
                      description: Puts a kept version back, without reading the source.
                      type: object
                      properties:
                        token:
                          description: The rollback happens once for each value.
                          type: string
                          minLength: 1
                          maxLength: 253
                        to:
                          description: '`previous` (the default), or a run''s id from `status.history`.'
                          type: string
                          minLength: 1
                          maxLength: 64
                      required:
                        - token
                onStoreLoss:
                  description: Whether a stream whose store has lost its data only warns (the default), or loads its input again.
                  type: string
                  enum:
                    - warn
                    - reload
                onExisting:
                  description: Whether an appended row adds to what its key holds (the default) or replaces it.
                  type: string
                  enum:
                    - merge
                    - replace
                sparkReaders:
                  description: Writes `_spark:<dbTable>:schema`, which a Spark reader needs if it gives only `table`.
                  type: object
                  properties:
                    version:
                      description: 'The readers'' Spark: `3.3`, `3.4` or `3.5`, or a release such as `3.5.7`. Name `3.5.0` in full, since its classes differ.'
                      x-kubernetes-preserve-unknown-fields: true
                    scala:
                      description: 'The readers'' Scala: `2.12` (the default) or `2.13`.'
                      x-kubernetes-preserve-unknown-fields: true
                  required:
                    - version
                waitReplicas:
                  description: 'A row counts as written once this many replicas of its primary have it. Default: 0.'
                  x-kubernetes-int-or-string: true
                  minimum: 0
                  maximum: 100
                  maxLength: 17
                  pattern: ^-?[0-9]{1,16}$
                  x-kubernetes-validations:
                    - rule: type(self) == int || (int(self) >= 0 && int(self) <= 100)
                      message: must be a whole number from 0 to 100
                useRestore:
                  description: '`false` sends hashes as `HSET` even where `RESTORE` would store the same faster. Default: true.'
                  x-kubernetes-preserve-unknown-fields: true
                view:
                  description: The DataView to read, in the same namespace.
                  type: string
                  minLength: 1
                  maxLength: 253
                source:
                  description: A DataView's spec, in place of `view`.
                  type: object
                  properties:
                    files:
                      description: Reads files.
                      type: object
                      properties:
                        path:
                          description: A file, folder or glob inside the volume, or `s3://bucket/prefix` or `hdfs:///folder`. `${run.date}` and `${run.date-1d}` stand for the day of the run and the one before.
                          type: string
                          minLength: 1
                          maxLength: 4096
                        volume:
                          description: Where the files are. Required in a cluster, but for S3 or HDFS.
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
                        s3:
                          description: How to reach a `path` on S3.
                          type: object
                          properties:
                            endpoint:
                              description: The URL of a store other than Amazon S3.
                              type: string
                              minLength: 1
                              maxLength: 1024
                            region:
                              description: 'Default: the AWS SDK''s setting, or else `us-east-1`.'
                              type: string
                              minLength: 1
                              maxLength: 64
                              pattern: ^[-\w]+$
                            pathStyle:
                              description: 'Puts the bucket''s name in the URL''s path, not its host. Default: true with an `endpoint`.'
                              x-kubernetes-preserve-unknown-fields: true
                            accessKeyIdFrom:
                              description: 'The access key. Default: the AWS SDK''s chain of credentials.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            secretAccessKeyFrom:
                              description: The access key's secret.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            sessionTokenFrom:
                              description: The token of temporary credentials.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            tls:
                              description: Certificates for an `https` endpoint.
                              type: object
                              properties:
                                caFrom:
                                  description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                certFrom:
                                  description: A client certificate, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                keyFrom:
                                  description: The client certificate's private key, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                              x-kubernetes-validations:
                                - rule: has(self.certFrom) == has(self.keyFrom)
                                  message: give certFrom and keyFrom together
                          x-kubernetes-validations:
                            - rule: has(self.accessKeyIdFrom) == has(self.secretAccessKeyFrom)
                              message: give accessKeyIdFrom and secretAccessKeyFrom together
                            - rule: '!has(self.sessionTokenFrom) || has(self.accessKeyIdFrom)'
                              message: sessionTokenFrom needs accessKeyIdFrom
                        hdfs:
                          description: How to reach a `path` on HDFS.
                          type: object
                          properties:
                            urls:
                              description: Each NameNode's web address, such as `https://nn1:9871`. The active one is found among them.
                              type: array
                              minItems: 1
                              maxItems: 8
                              items:
                                type: string
                                minLength: 1
                                maxLength: 2048
                            user:
                              description: 'The user, on a cluster without Kerberos. Default: the server''s web user.'
                              type: string
                              minLength: 1
                              maxLength: 255
                            kerberos:
                              description: Logs in with Kerberos. `{}` uses an existing ticket cache.
                              type: object
                              properties:
                                principal:
                                  description: 'Whom to log in as, such as `writer@EXAMPLE.COM`. Default: the ticket cache''s principal.'
                                  type: string
                                  minLength: 1
                                  maxLength: 512
                                keytabFrom:
                                  description: 'The principal''s keytab. Default: use an existing ticket cache.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                krb5ConfFrom:
                                  description: 'A krb5.conf. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                serverPrincipal:
                                  description: 'The NameNodes'' principal; `_HOST` is the host of each URL. Default: `HTTP/_HOST`.'
                                  type: string
                                  minLength: 1
                                  maxLength: 512
                              x-kubernetes-validations:
                                - rule: '!has(self.keytabFrom) || has(self.principal)'
                                  message: keytabFrom needs a principal
                            tls:
                              description: Certificates for `https` addresses.
                              type: object
                              properties:
                                caFrom:
                                  description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                certFrom:
                                  description: A client certificate, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                keyFrom:
                                  description: The client certificate's private key, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                              x-kubernetes-validations:
                                - rule: has(self.certFrom) == has(self.keyFrom)
                                  message: give certFrom and keyFrom together
                          required:
                            - urls
                          x-kubernetes-validations:
                            - rule: '!has(self.user) || !has(self.kerberos)'
                              message: give user or kerberos, not both
                        format:
                          description: 'Default: by each file''s extension.'
                          type: string
                          enum:
                            - csv
                            - tsv
                            - json
                            - jsonl
                            - parquet
                            - avro
                            - text
                        header:
                          description: 'Whether a CSV starts with the names of its columns. Default: true.'
                          x-kubernetes-preserve-unknown-fields: true
                        delimiter:
                          description: 'The separator of a CSV, of one or more characters. Default: the one of comma, semicolon, tab and pipe that the file uses.'
                          type: string
                          minLength: 1
                          maxLength: 32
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
                        csvDialect:
                          description: Reads a CSV as MySQL's `INTO OUTFILE` writes it (tabs, backslash escapes) or as a Hive text table (`\x01`). Both have no header and no quotes, and `\N` for null. `header`, `delimiter`, `quote` and `escape` override that.
                          type: string
                          enum:
                            - mysql
                            - hive
                        lineEnding:
                          description: 'With `csvDialect: mysql`, what `LINES TERMINATED BY` was. Default: LF, and a line that ends in CRLF is a bad row.'
                          type: string
                          enum:
                            - lf
                            - crlf
                        multiLine:
                          description: 'Whether a quoted value may hold line breaks. With false, a line with an open quote is a bad row. Default: it may, but quotes around what look like whole rows are refused.'
                          x-kubernetes-preserve-unknown-fields: true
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
                        ignoreTableLog:
                          description: 'Reads a Delta, Iceberg or Hudi folder as plain files, so that deleted and replaced rows come back. Default: such a folder is refused.'
                          x-kubernetes-preserve-unknown-fields: true
                        readyMarker:
                          description: A file, such as `_SUCCESS`, that must be in the folder of `path` before anything is read.
                          type: string
                          minLength: 1
                          maxLength: 255
                        settleTime:
                          description: 'How long a file must be unchanged before it is read. Default: 2 seconds with a trigger; no wait without one, on S3 or in a ConfigMap.'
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
                      x-kubernetes-validations:
                        - rule: '!has(self.volume) || !(has(self.path) && self.path.startsWith(''s3://''))'
                          message: a path on S3 takes no volume
                        - rule: '!has(self.s3) || (has(self.path) && self.path.startsWith(''s3://''))'
                          message: s3 needs a path that starts with s3://
                        - rule: has(self.hdfs) || !(has(self.path) && self.path.startsWith('hdfs://'))
                          message: a path on HDFS needs the field hdfs beside it
                        - rule: '!has(self.volume) || !(has(self.path) && self.path.startsWith(''hdfs://''))'
                          message: a path on HDFS takes no volume
                        - rule: '!has(self.hdfs) || (has(self.path) && self.path.startsWith(''hdfs://''))'
                          message: hdfs needs a path that starts with hdfs://
                    kafka:
                      description: Reads a Kafka topic.
                      type: object
                      properties:
                        bootstrapServers:
                          description: Brokers to ask first, such as `a:9092,b:9092`.
                          type: string
                          minLength: 1
                          maxLength: 4096
                        topic:
                          description: The topic to read.
                          type: string
                          minLength: 1
                          maxLength: 249
                          pattern: ^[-.\w]+$
                        format:
                          description: 'What each record''s value holds. `csv` needs a `schema`. Default: `json`.'
                          type: string
                          enum:
                            - json
                            - csv
                            - text
                            - debezium-json
                            - canal-json
                            - avro
                            - debezium-avro
                        schemaRegistry:
                          description: A Confluent-compatible registry, for Avro or JSON that carries a schema's id.
                          type: object
                          properties:
                            url:
                              description: Its address, such as `https://registry:8081`.
                              type: string
                              minLength: 1
                              maxLength: 2048
                            usernameFrom:
                              description: The user name or API key, for basic authentication.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            passwordFrom:
                              description: The password or API secret.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            tls:
                              description: Certificates for an `https` address.
                              type: object
                              properties:
                                caFrom:
                                  description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                certFrom:
                                  description: A client certificate, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                keyFrom:
                                  description: The client certificate's private key, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                              x-kubernetes-validations:
                                - rule: has(self.certFrom) == has(self.keyFrom)
                                  message: give certFrom and keyFrom together
                            unknownIds:
                              description: Whether a record whose schema the registry does not have makes the writer wait (the default), or is a bad row.
                              type: string
                              enum:
                                - wait
                                - badRow
                          required:
                            - url
                          x-kubernetes-validations:
                            - rule: has(self.usernameFrom) == has(self.passwordFrom)
                              message: give usernameFrom and passwordFrom together
                        avroSchema:
                          description: The schema that wrote the values, for Avro that carries no schema's id.
                          type: string
                          minLength: 1
                          maxLength: 262144
                        avroKeySchema:
                          description: 'The same for the keys. Default: beside `avroSchema`, keys are text.'
                          type: string
                          minLength: 1
                          maxLength: 262144
                        groupId:
                          description: A consumer group that is told the checkpoint's offsets, so that Kafka's tools show the lag.
                          type: string
                          minLength: 1
                          maxLength: 255
                        metadataColumns:
                          description: Names the columns to add to each row.
                          type: object
                          properties:
                            key:
                              description: 'A column for the record''s key: text, or bytes where `schema` types it `binary`.'
                              type: string
                              minLength: 1
                              maxLength: 255
                            partition:
                              description: A column for the record's partition.
                              type: string
                              minLength: 1
                              maxLength: 255
                            offset:
                              description: A column for the record's offset.
                              type: string
                              minLength: 1
                              maxLength: 255
                            timestamp:
                              description: A column for the record's timestamp.
                              type: string
                              minLength: 1
                              maxLength: 255
                        tombstones:
                          description: Whether a record with no value is passed over (the default), or deletes the row that its key names.
                          type: string
                          enum:
                            - skip
                            - delete
                        startingOffsets:
                          description: 'Where a writer with no checkpoint begins: `earliest` (the default), `latest`, or a time such as `2025-01-31T08:00:00Z`.'
                          type: string
                          minLength: 1
                          maxLength: 64
                        failOnDataLoss:
                          description: 'Whether to stop when unread records are gone, or the input was deleted and made again. With false the writer warns and goes on with what is there. Default: true.'
                          x-kubernetes-preserve-unknown-fields: true
                        delimiter:
                          description: 'The separator of a CSV. Default: a comma.'
                          type: string
                          minLength: 1
                          maxLength: 32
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
                        csvDialect:
                          description: Reads a CSV as MySQL's `INTO OUTFILE` writes it (tabs, backslash escapes) or as a Hive text table (`\x01`). Both have no header and no quotes, and `\N` for null. `header`, `delimiter`, `quote` and `escape` override that.
                          type: string
                          enum:
                            - mysql
                            - hive
                        lineEnding:
                          description: 'With `csvDialect: mysql`, what `LINES TERMINATED BY` was. Default: LF, and a line that ends in CRLF is a bad row.'
                          type: string
                          enum:
                            - lf
                            - crlf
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
                        includeDatabase:
                          description: 'For `canal-json`: a regular expression for the whole name of an event''s database. Other events are passed over.'
                          type: string
                          minLength: 1
                          maxLength: 1024
                        includeTable:
                          description: 'For `canal-json`: the same for an event''s table.'
                          type: string
                          minLength: 1
                          maxLength: 1024
                        primaryKey:
                          description: 'For Debezium''s formats: the table''s primary key, such as `id` or `tenant,id`. Default: the names in each message''s key.'
                          type: string
                          minLength: 1
                          maxLength: 1024
                        replicaIdentity:
                          description: 'For Debezium''s formats: says that the table has `REPLICA IDENTITY FULL`, so that a zero or empty value in an event''s `before` is real. Default: each event is judged by its values.'
                          type: string
                          enum:
                            - full
                        decodeLogicalTypes:
                          description: 'For `debezium-json` with Kafka Connect''s wrapping: whether decimals, dates and times become text. Unset, they stay as base64 and numbers, with a warning.'
                          x-kubernetes-preserve-unknown-fields: true
                        tls:
                          description: Turns TLS on. `{}` trusts the usual public authorities.
                          type: object
                          properties:
                            caFrom:
                              description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            certFrom:
                              description: A client certificate, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            keyFrom:
                              description: The client certificate's private key, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                          x-kubernetes-validations:
                            - rule: has(self.certFrom) == has(self.keyFrom)
                              message: give certFrom and keyFrom together
                        sasl:
                          description: Logs in with a user name and a password.
                          type: object
                          properties:
                            mechanism:
                              description: How to log in.
                              type: string
                              enum:
                                - PLAIN
                                - SCRAM-SHA-256
                                - SCRAM-SHA-512
                            usernameFrom:
                              description: The user name.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            passwordFrom:
                              description: The password.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                          required:
                            - mechanism
                            - usernameFrom
                            - passwordFrom
                      required:
                        - bootstrapServers
                        - topic
                    redisStream:
                      description: Reads a Redis stream.
                      type: object
                      properties:
                        host:
                          description: The server, or any node of a cluster.
                          type: string
                          minLength: 1
                          maxLength: 253
                        port:
                          description: 'Default: 6379.'
                          x-kubernetes-int-or-string: true
                          minimum: 1
                          maximum: 65535
                          maxLength: 17
                          pattern: ^-?[0-9]{1,16}$
                          x-kubernetes-validations:
                            - rule: type(self) == int || (int(self) >= 1 && int(self) <= 65535)
                              message: must be a whole number from 1 to 65535
                        sentinel:
                          description: Finds the primary through Sentinel, in place of `host`.
                          type: object
                          properties:
                            masterName:
                              description: The name under which the sentinels know the primary.
                              type: string
                              minLength: 1
                              maxLength: 255
                            addresses:
                              description: The sentinels, as `host:port,host:port`.
                              type: string
                              minLength: 1
                              maxLength: 8192
                            user:
                              description: The ACL user for the sentinels themselves.
                              type: string
                              minLength: 1
                              maxLength: 255
                            passwordFrom:
                              description: 'The password of the sentinels themselves. Default: none.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                          required:
                            - masterName
                            - addresses
                        dbNum:
                          description: 'The database. Default: 0.'
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 2147483647
                          maxLength: 17
                          pattern: ^-?[0-9]{1,16}$
                          x-kubernetes-validations:
                            - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                              message: must be a whole number from 0 to 2147483647
                        key:
                          description: The stream to read.
                          type: string
                          minLength: 1
                          maxLength: 1024
                        authUser:
                          description: 'The ACL user. Default: `default`.'
                          type: string
                          minLength: 1
                          maxLength: 255
                        authPasswordFrom:
                          description: The password.
                          type: object
                          properties:
                            secretKeyRef:
                              description: A key of a Secret.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                            configMapKeyRef:
                              description: A key of a ConfigMap.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                          x-kubernetes-validations:
                            - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                              message: give exactly one of secretKeyRef, configMapKeyRef
                        tls:
                          description: Turns TLS on. `{}` trusts the usual public authorities.
                          type: object
                          properties:
                            caFrom:
                              description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            certFrom:
                              description: A client certificate, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            keyFrom:
                              description: The client certificate's private key, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                          x-kubernetes-validations:
                            - rule: has(self.certFrom) == has(self.keyFrom)
                              message: give certFrom and keyFrom together
                        field:
                          description: 'The one field that holds each entry''s row, in `format`. Default: each field is a column, or for `debezium-json` the layouts of Debezium Server.'
                          type: string
                          minLength: 1
                          maxLength: 255
                        format:
                          description: 'What `field` holds. `csv` needs a `schema`. Default: `json`.'
                          type: string
                          enum:
                            - json
                            - csv
                            - text
                            - debezium-json
                            - canal-json
                        metadataColumns:
                          description: Names the columns to add to each row.
                          type: object
                          properties:
                            id:
                              description: A column for the entry's ID.
                              type: string
                              minLength: 1
                              maxLength: 255
                            timestamp:
                              description: A column for the time in the entry's ID.
                              type: string
                              minLength: 1
                              maxLength: 255
                        startingOffsets:
                          description: 'Where a writer with no checkpoint begins: `earliest` (the default), `latest`, or a time such as `2025-01-31T08:00:00Z`.'
                          type: string
                          minLength: 1
                          maxLength: 64
                        failOnDataLoss:
                          description: 'Whether to stop when unread records are gone, or the input was deleted and made again. With false the writer warns and goes on with what is there. Default: true.'
                          x-kubernetes-preserve-unknown-fields: true
                        delimiter:
                          description: 'The separator of a CSV. Default: a comma.'
                          type: string
                          minLength: 1
                          maxLength: 32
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
                        csvDialect:
                          description: Reads a CSV as MySQL's `INTO OUTFILE` writes it (tabs, backslash escapes) or as a Hive text table (`\x01`). Both have no header and no quotes, and `\N` for null. `header`, `delimiter`, `quote` and `escape` override that.
                          type: string
                          enum:
                            - mysql
                            - hive
                        lineEnding:
                          description: 'With `csvDialect: mysql`, what `LINES TERMINATED BY` was. Default: LF, and a line that ends in CRLF is a bad row.'
                          type: string
                          enum:
                            - lf
                            - crlf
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
                        includeDatabase:
                          description: 'For `canal-json`: a regular expression for the whole name of an event''s database. Other events are passed over.'
                          type: string
                          minLength: 1
                          maxLength: 1024
                        includeTable:
                          description: 'For `canal-json`: the same for an event''s table.'
                          type: string
                          minLength: 1
                          maxLength: 1024
                        primaryKey:
                          description: 'For Debezium''s formats: the table''s primary key, such as `id` or `tenant,id`. Default: the names in each message''s key.'
                          type: string
                          minLength: 1
                          maxLength: 1024
                        replicaIdentity:
                          description: 'For Debezium''s formats: says that the table has `REPLICA IDENTITY FULL`, so that a zero or empty value in an event''s `before` is real. Default: each event is judged by its values.'
                          type: string
                          enum:
                            - full
                        decodeLogicalTypes:
                          description: 'For `debezium-json` with Kafka Connect''s wrapping: whether decimals, dates and times become text. Unset, they stay as base64 and numbers, with a warning.'
                          x-kubernetes-preserve-unknown-fields: true
                      required:
                        - key
                      x-kubernetes-validations:
                        - rule: '(has(self.host) ? 1 : 0) + (has(self.sentinel) ? 1 : 0) == 1'
                          message: give exactly one of host, sentinel
                        - rule: '!has(self.port) || has(self.host)'
                          message: port goes with host
                        - rule: '!has(self.format) || self.format == ''debezium-json'' || has(self.field)'
                          message: format needs the field that holds it
                    database:
                      description: Reads a table or query of PostgreSQL, MySQL or MariaDB, in one snapshot.
                      type: object
                      properties:
                        url:
                          description: 'The server and database: `postgres://host:5432/shop`, or `mysql://host:3306/shop` for MySQL and MariaDB.'
                          type: string
                          minLength: 1
                          maxLength: 1024
                        user:
                          description: The user to log in as. It needs only `SELECT`.
                          type: string
                          minLength: 1
                          maxLength: 255
                        passwordFrom:
                          description: The password.
                          type: object
                          properties:
                            secretKeyRef:
                              description: A key of a Secret.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                            configMapKeyRef:
                              description: A key of a ConfigMap.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                          x-kubernetes-validations:
                            - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                              message: give exactly one of secretKeyRef, configMapKeyRef
                        tls:
                          description: Turns TLS on. `{}` trusts the usual public authorities.
                          type: object
                          properties:
                            caFrom:
                              description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            certFrom:
                              description: A client certificate, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            keyFrom:
                              description: The client certificate's private key, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                          x-kubernetes-validations:
                            - rule: has(self.certFrom) == has(self.keyFrom)
                              message: give certFrom and keyFrom together
                        table:
                          description: A table or view to read whole, such as `public.users`.
                          type: string
                          minLength: 1
                          maxLength: 512
                        query:
                          description: One `SELECT`, in the database's own SQL. It may use `${run.date}` as a value.
                          type: string
                          minLength: 1
                          maxLength: 65536
                      required:
                        - url
                        - user
                      x-kubernetes-validations:
                        - rule: '(has(self.table) ? 1 : 0) + (has(self.query) ? 1 : 0) == 1'
                          message: give exactly one of table, query
                    delta:
                      description: Reads one version of a Delta table.
                      type: object
                      properties:
                        path:
                          description: 'The folder that holds `_delta_log`: inside the volume, or `s3://bucket/prefix` or `hdfs:///folder`.'
                          type: string
                          minLength: 1
                          maxLength: 4096
                        volume:
                          description: Where the table is. Required in a cluster, but for S3 or HDFS.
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
                        s3:
                          description: How to reach a `path` on S3.
                          type: object
                          properties:
                            endpoint:
                              description: The URL of a store other than Amazon S3.
                              type: string
                              minLength: 1
                              maxLength: 1024
                            region:
                              description: 'Default: the AWS SDK''s setting, or else `us-east-1`.'
                              type: string
                              minLength: 1
                              maxLength: 64
                              pattern: ^[-\w]+$
                            pathStyle:
                              description: 'Puts the bucket''s name in the URL''s path, not its host. Default: true with an `endpoint`.'
                              x-kubernetes-preserve-unknown-fields: true
                            accessKeyIdFrom:
                              description: 'The access key. Default: the AWS SDK''s chain of credentials.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            secretAccessKeyFrom:
                              description: The access key's secret.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            sessionTokenFrom:
                              description: The token of temporary credentials.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            tls:
                              description: Certificates for an `https` endpoint.
                              type: object
                              properties:
                                caFrom:
                                  description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                certFrom:
                                  description: A client certificate, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                keyFrom:
                                  description: The client certificate's private key, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                              x-kubernetes-validations:
                                - rule: has(self.certFrom) == has(self.keyFrom)
                                  message: give certFrom and keyFrom together
                          x-kubernetes-validations:
                            - rule: has(self.accessKeyIdFrom) == has(self.secretAccessKeyFrom)
                              message: give accessKeyIdFrom and secretAccessKeyFrom together
                            - rule: '!has(self.sessionTokenFrom) || has(self.accessKeyIdFrom)'
                              message: sessionTokenFrom needs accessKeyIdFrom
                        hdfs:
                          description: How to reach a `path` on HDFS.
                          type: object
                          properties:
                            urls:
                              description: Each NameNode's web address, such as `https://nn1:9871`. The active one is found among them.
                              type: array
                              minItems: 1
                              maxItems: 8
                              items:
                                type: string
                                minLength: 1
                                maxLength: 2048
                            user:
                              description: 'The user, on a cluster without Kerberos. Default: the server''s web user.'
                              type: string
                              minLength: 1
                              maxLength: 255
                            kerberos:
                              description: Logs in with Kerberos. `{}` uses an existing ticket cache.
                              type: object
                              properties:
                                principal:
                                  description: 'Whom to log in as, such as `writer@EXAMPLE.COM`. Default: the ticket cache''s principal.'
                                  type: string
                                  minLength: 1
                                  maxLength: 512
                                keytabFrom:
                                  description: 'The principal''s keytab. Default: use an existing ticket cache.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                krb5ConfFrom:
                                  description: 'A krb5.conf. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                serverPrincipal:
                                  description: 'The NameNodes'' principal; `_HOST` is the host of each URL. Default: `HTTP/_HOST`.'
                                  type: string
                                  minLength: 1
                                  maxLength: 512
                              x-kubernetes-validations:
                                - rule: '!has(self.keytabFrom) || has(self.principal)'
                                  message: keytabFrom needs a principal
                            tls:
                              description: Certificates for `https` addresses.
                              type: object
                              properties:
                                caFrom:
                                  description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                certFrom:
                                  description: A client certificate, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                keyFrom:
                                  description: The client certificate's private key, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                              x-kubernetes-validations:
                                - rule: has(self.certFrom) == has(self.keyFrom)
                                  message: give certFrom and keyFrom together
                          required:
                            - urls
                          x-kubernetes-validations:
                            - rule: '!has(self.user) || !has(self.kerberos)'
                              message: give user or kerberos, not both
                        timestamp:
                          description: Reads the table as it was at this time, such as `2024-03-05T07:00:00Z` or `${run.date}`. With no offset, it is in the writer's `timeZone`.
                          type: string
                          minLength: 1
                          maxLength: 64
                        version:
                          description: 'The version to read. Default: the latest when the run starts.'
                          x-kubernetes-int-or-string: true
                          minimum: 0
                          maximum: 2147483647
                          maxLength: 17
                          pattern: ^-?[0-9]{1,16}$
                          x-kubernetes-validations:
                            - rule: type(self) == int || (int(self) >= 0 && int(self) <= 2147483647)
                              message: must be a whole number from 0 to 2147483647
                      required:
                        - path
                      x-kubernetes-validations:
                        - rule: '!has(self.volume) || !(has(self.path) && self.path.startsWith(''s3://''))'
                          message: a path on S3 takes no volume
                        - rule: '!has(self.s3) || (has(self.path) && self.path.startsWith(''s3://''))'
                          message: s3 needs a path that starts with s3://
                        - rule: has(self.hdfs) || !(has(self.path) && self.path.startsWith('hdfs://'))
                          message: a path on HDFS needs the field hdfs beside it
                        - rule: '!has(self.volume) || !(has(self.path) && self.path.startsWith(''hdfs://''))'
                          message: a path on HDFS takes no volume
                        - rule: '!has(self.hdfs) || (has(self.path) && self.path.startsWith(''hdfs://''))'
                          message: hdfs needs a path that starts with hdfs://
                        - rule: '!has(self.version) || !has(self.timestamp)'
                          message: give version or timestamp, not both
                    iceberg:
                      description: Reads one snapshot of an Iceberg table.
                      type: object
                      properties:
                        path:
                          description: 'The table''s folder, or one of its `.metadata.json` files: inside the volume, or `s3://bucket/prefix` or `hdfs:///folder`.'
                          type: string
                          minLength: 1
                          maxLength: 4096
                        catalog:
                          description: A REST catalog, in place of `path`. Also set the store that its files are in.
                          type: object
                          properties:
                            url:
                              description: Its URL, up to but without `/v1`.
                              type: string
                              minLength: 1
                              maxLength: 2048
                            warehouse:
                              description: The warehouse to ask for, where the catalog has several.
                              type: string
                              minLength: 1
                              maxLength: 1024
                            tokenFrom:
                              description: A bearer token.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            oauth:
                              description: Logs in with OAuth 2 client credentials.
                              type: object
                              properties:
                                clientIdFrom:
                                  description: The client's id.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                clientSecretFrom:
                                  description: The client's secret.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                tokenUrl:
                                  description: 'Where tokens are issued. Default: the catalog''s own.'
                                  type: string
                                  minLength: 1
                                  maxLength: 2048
                                scope:
                                  description: 'The scope to ask for. Default: `catalog`.'
                                  type: string
                                  minLength: 1
                                  maxLength: 1024
                              required:
                                - clientIdFrom
                                - clientSecretFrom
                            tls:
                              description: Certificates for an `https` URL.
                              type: object
                              properties:
                                caFrom:
                                  description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                certFrom:
                                  description: A client certificate, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                keyFrom:
                                  description: The client certificate's private key, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                              x-kubernetes-validations:
                                - rule: has(self.certFrom) == has(self.keyFrom)
                                  message: give certFrom and keyFrom together
                          required:
                            - url
                          x-kubernetes-validations:
                            - rule: '!has(self.tokenFrom) || !has(self.oauth)'
                              message: give tokenFrom or oauth, not both
                        table:
                          description: The table's namespace and name in the catalog, such as `shop.users`.
                          type: string
                          minLength: 1
                          maxLength: 1024
                          pattern: ^[^.]+(\.[^.]+)+$
                        volume:
                          description: Where the table is. Required in a cluster, but for S3 or HDFS.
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
                        s3:
                          description: How to reach a `path` on S3.
                          type: object
                          properties:
                            endpoint:
                              description: The URL of a store other than Amazon S3.
                              type: string
                              minLength: 1
                              maxLength: 1024
                            region:
                              description: 'Default: the AWS SDK''s setting, or else `us-east-1`.'
                              type: string
                              minLength: 1
                              maxLength: 64
                              pattern: ^[-\w]+$
                            pathStyle:
                              description: 'Puts the bucket''s name in the URL''s path, not its host. Default: true with an `endpoint`.'
                              x-kubernetes-preserve-unknown-fields: true
                            accessKeyIdFrom:
                              description: 'The access key. Default: the AWS SDK''s chain of credentials.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            secretAccessKeyFrom:
                              description: The access key's secret.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            sessionTokenFrom:
                              description: The token of temporary credentials.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            tls:
                              description: Certificates for an `https` endpoint.
                              type: object
                              properties:
                                caFrom:
                                  description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                certFrom:
                                  description: A client certificate, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                keyFrom:
                                  description: The client certificate's private key, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                              x-kubernetes-validations:
                                - rule: has(self.certFrom) == has(self.keyFrom)
                                  message: give certFrom and keyFrom together
                          x-kubernetes-validations:
                            - rule: has(self.accessKeyIdFrom) == has(self.secretAccessKeyFrom)
                              message: give accessKeyIdFrom and secretAccessKeyFrom together
                            - rule: '!has(self.sessionTokenFrom) || has(self.accessKeyIdFrom)'
                              message: sessionTokenFrom needs accessKeyIdFrom
                        hdfs:
                          description: How to reach a `path` on HDFS.
                          type: object
                          properties:
                            urls:
                              description: Each NameNode's web address, such as `https://nn1:9871`. The active one is found among them.
                              type: array
                              minItems: 1
                              maxItems: 8
                              items:
                                type: string
                                minLength: 1
                                maxLength: 2048
                            user:
                              description: 'The user, on a cluster without Kerberos. Default: the server''s web user.'
                              type: string
                              minLength: 1
                              maxLength: 255
                            kerberos:
                              description: Logs in with Kerberos. `{}` uses an existing ticket cache.
                              type: object
                              properties:
                                principal:
                                  description: 'Whom to log in as, such as `writer@EXAMPLE.COM`. Default: the ticket cache''s principal.'
                                  type: string
                                  minLength: 1
                                  maxLength: 512
                                keytabFrom:
                                  description: 'The principal''s keytab. Default: use an existing ticket cache.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                krb5ConfFrom:
                                  description: 'A krb5.conf. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                serverPrincipal:
                                  description: 'The NameNodes'' principal; `_HOST` is the host of each URL. Default: `HTTP/_HOST`.'
                                  type: string
                                  minLength: 1
                                  maxLength: 512
                              x-kubernetes-validations:
                                - rule: '!has(self.keytabFrom) || has(self.principal)'
                                  message: keytabFrom needs a principal
                            tls:
                              description: Certificates for `https` addresses.
                              type: object
                              properties:
                                caFrom:
                                  description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                certFrom:
                                  description: A client certificate, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                                keyFrom:
                                  description: The client certificate's private key, as PEM.
                                  type: object
                                  properties:
                                    secretKeyRef:
                                      description: A key of a Secret.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                    configMapKeyRef:
                                      description: A key of a ConfigMap.
                                      type: object
                                      properties:
                                        name:
                                          description: The name of the object, in the same namespace.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                        key:
                                          description: The key that holds the value.
                                          type: string
                                          minLength: 1
                                          maxLength: 253
                                          pattern: ^\.?[-\w][-.\w]*$
                                      required:
                                        - name
                                        - key
                                  x-kubernetes-validations:
                                    - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                      message: give exactly one of secretKeyRef, configMapKeyRef
                              x-kubernetes-validations:
                                - rule: has(self.certFrom) == has(self.keyFrom)
                                  message: give certFrom and keyFrom together
                          required:
                            - urls
                          x-kubernetes-validations:
                            - rule: '!has(self.user) || !has(self.kerberos)'
                              message: give user or kerberos, not both
                        timestamp:
                          description: Reads the table as it was at this time, such as `2024-03-05T07:00:00Z` or `${run.date}`. With no offset, it is in the writer's `timeZone`.
                          type: string
                          minLength: 1
                          maxLength: 64
                        snapshot:
                          description: 'The id of the snapshot to read, in quotes. Default: the current one when the run starts.'
                          type: string
                          maxLength: 20
                          pattern: ^-?\d{1,19}$
                      x-kubernetes-validations:
                        - rule: '(has(self.path) ? 1 : 0) + (has(self.catalog) ? 1 : 0) == 1'
                          message: give exactly one of path, catalog
                        - rule: has(self.catalog) || !has(self.volume) || !(has(self.path) && self.path.startsWith('s3://'))
                          message: a path on S3 takes no volume
                        - rule: has(self.catalog) || !has(self.s3) || (has(self.path) && self.path.startsWith('s3://'))
                          message: s3 needs a path that starts with s3://
                        - rule: has(self.catalog) || has(self.hdfs) || !(has(self.path) && self.path.startsWith('hdfs://'))
                          message: a path on HDFS needs the field hdfs beside it
                        - rule: has(self.catalog) || !has(self.volume) || !(has(self.path) && self.path.startsWith('hdfs://'))
                          message: a path on HDFS takes no volume
                        - rule: has(self.catalog) || !has(self.hdfs) || (has(self.path) && self.path.startsWith('hdfs://'))
                          message: hdfs needs a path that starts with hdfs://
                        - rule: has(self.catalog) == has(self.table)
                          message: give catalog and table together
                        - rule: '!has(self.snapshot) || !has(self.timestamp)'
                          message: give snapshot or timestamp, not both
                    schema:
                      description: 'Names and types in Spark DDL: `id bigint, name string`. Without it, text is stored as written.'
                      type: string
                      minLength: 1
                      maxLength: 262144
                    sql:
                      description: One `SELECT` over the table `source`, which holds the input's rows.
                      type: string
                      minLength: 1
                      maxLength: 65536
                    dialect:
                      description: 'With `spark`, the view reads and computes as Spark 3.5 does, and `sql` is Spark SQL. Default: `duckdb`.'
                      type: string
                      enum:
                        - duckdb
                        - spark
                    lookups:
                      description: 'More tables for `sql`: for each name, the DataView that fills it from files, a table or a database.'
                      type: object
                      maxProperties: 16
                      additionalProperties:
                        type: string
                        minLength: 1
                        maxLength: 253
                    lookupRefresh:
                      description: 'How old the lookups of a stream may get before they are read again. Default: they are read once.'
                      type: string
                      minLength: 1
                      maxLength: 128
                  x-kubernetes-validations:
                    - rule: '(has(self.files) ? 1 : 0) + (has(self.kafka) ? 1 : 0) + (has(self.redisStream) ? 1 : 0) + (has(self.database) ? 1 : 0) + (has(self.delta) ? 1 : 0) + (has(self.iceberg) ? 1 : 0) == 1'
                      message: give exactly one of files, kafka, redisStream, database, delta, iceberg
                trigger:
                  description: When batches start.
                  type: object
                  properties:
                    mode:
                      description: '`continuous` writes rows as they come and checkpoints at the interval. `processingTime` starts a batch at each interval. `once` takes what is there and completes.'
                      type: string
                      enum:
                        - continuous
                        - processingTime
                        - once
                    interval:
                      description: 'Such as `3 seconds`. Default: no wait. `once` ignores it.'
                      type: string
                      minLength: 1
                      maxLength: 128
                  required:
                    - mode
                outputMode:
                  description: '`append` (the default) writes new rows. Over an aggregation, `update` writes changed groups and `complete` all.'
                  type: string
                  enum:
                    - append
                    - update
                    - complete
                encodings:
                  description: For each column to store as bytes, its form. `float32` and `float64` pack an array of numbers, little-endian. `hbase` is what `Bytes.toBytes` gives for the column's type.
                  type: object
                  additionalProperties:
                    type: string
                    enum:
                      - float32
                      - float64
                      - hbase
                badRows:
                  description: What happens to a row that cannot be stored.
                  type: object
                  properties:
                    action:
                      description: Fail the run (the default), count and sample the row, or also write it whole to `path`.
                      type: string
                      enum:
                        - fail
                        - skip
                        - divert
                    path:
                      description: 'The folder that `divert` writes JSON Lines to: inside `volume`, or `s3://bucket/prefix` or `hdfs:///folder`.'
                      type: string
                      minLength: 1
                      maxLength: 4096
                    s3:
                      description: How to reach a `path` on S3.
                      type: object
                      properties:
                        endpoint:
                          description: The URL of a store other than Amazon S3.
                          type: string
                          minLength: 1
                          maxLength: 1024
                        region:
                          description: 'Default: the AWS SDK''s setting, or else `us-east-1`.'
                          type: string
                          minLength: 1
                          maxLength: 64
                          pattern: ^[-\w]+$
                        pathStyle:
                          description: 'Puts the bucket''s name in the URL''s path, not its host. Default: true with an `endpoint`.'
                          x-kubernetes-preserve-unknown-fields: true
                        accessKeyIdFrom:
                          description: 'The access key. Default: the AWS SDK''s chain of credentials.'
                          type: object
                          properties:
                            secretKeyRef:
                              description: A key of a Secret.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                            configMapKeyRef:
                              description: A key of a ConfigMap.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                          x-kubernetes-validations:
                            - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                              message: give exactly one of secretKeyRef, configMapKeyRef
                        secretAccessKeyFrom:
                          description: The access key's secret.
                          type: object
                          properties:
                            secretKeyRef:
                              description: A key of a Secret.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                            configMapKeyRef:
                              description: A key of a ConfigMap.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                          x-kubernetes-validations:
                            - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                              message: give exactly one of secretKeyRef, configMapKeyRef
                        sessionTokenFrom:
                          description: The token of temporary credentials.
                          type: object
                          properties:
                            secretKeyRef:
                              description: A key of a Secret.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                            configMapKeyRef:
                              description: A key of a ConfigMap.
                              type: object
                              properties:
                                name:
                                  description: The name of the object, in the same namespace.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                key:
                                  description: The key that holds the value.
                                  type: string
                                  minLength: 1
                                  maxLength: 253
                                  pattern: ^\.?[-\w][-.\w]*$
                              required:
                                - name
                                - key
                          x-kubernetes-validations:
                            - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                              message: give exactly one of secretKeyRef, configMapKeyRef
                        tls:
                          description: Certificates for an `https` endpoint.
                          type: object
                          properties:
                            caFrom:
                              description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            certFrom:
                              description: A client certificate, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            keyFrom:
                              description: The client certificate's private key, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                          x-kubernetes-validations:
                            - rule: has(self.certFrom) == has(self.keyFrom)
                              message: give certFrom and keyFrom together
                      x-kubernetes-validations:
                        - rule: has(self.accessKeyIdFrom) == has(self.secretAccessKeyFrom)
                          message: give accessKeyIdFrom and secretAccessKeyFrom together
                        - rule: '!has(self.sessionTokenFrom) || has(self.accessKeyIdFrom)'
                          message: sessionTokenFrom needs accessKeyIdFrom
                    hdfs:
                      description: How to reach a `path` on HDFS.
                      type: object
                      properties:
                        urls:
                          description: Each NameNode's web address, such as `https://nn1:9871`. The active one is found among them.
                          type: array
                          minItems: 1
                          maxItems: 8
                          items:
                            type: string
                            minLength: 1
                            maxLength: 2048
                        user:
                          description: 'The user, on a cluster without Kerberos. Default: the server''s web user.'
                          type: string
                          minLength: 1
                          maxLength: 255
                        kerberos:
                          description: Logs in with Kerberos. `{}` uses an existing ticket cache.
                          type: object
                          properties:
                            principal:
                              description: 'Whom to log in as, such as `writer@EXAMPLE.COM`. Default: the ticket cache''s principal.'
                              type: string
                              minLength: 1
                              maxLength: 512
                            keytabFrom:
                              description: 'The principal''s keytab. Default: use an existing ticket cache.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            krb5ConfFrom:
                              description: 'A krb5.conf. Default: the system''s.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            serverPrincipal:
                              description: 'The NameNodes'' principal; `_HOST` is the host of each URL. Default: `HTTP/_HOST`.'
                              type: string
                              minLength: 1
                              maxLength: 512
                          x-kubernetes-validations:
                            - rule: '!has(self.keytabFrom) || has(self.principal)'
                              message: keytabFrom needs a principal
                        tls:
                          description: Certificates for `https` addresses.
                          type: object
                          properties:
                            caFrom:
                              description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            certFrom:
                              description: A client certificate, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                            keyFrom:
                              description: The client certificate's private key, as PEM.
                              type: object
                              properties:
                                secretKeyRef:
                                  description: A key of a Secret.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                                configMapKeyRef:
                                  description: A key of a ConfigMap.
                                  type: object
                                  properties:
                                    name:
                                      description: The name of the object, in the same namespace.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                                    key:
                                      description: The key that holds the value.
                                      type: string
                                      minLength: 1
                                      maxLength: 253
                                      pattern: ^\.?[-\w][-.\w]*$
                                  required:
                                    - name
                                    - key
                              x-kubernetes-validations:
                                - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                                  message: give exactly one of secretKeyRef, configMapKeyRef
                          x-kubernetes-validations:
                            - rule: has(self.certFrom) == has(self.keyFrom)
                              message: give certFrom and keyFrom together
                      required:
                        - urls
                      x-kubernetes-validations:
                        - rule: '!has(self.user) || !has(self.kerberos)'
                          message: give user or kerberos, not both
                    volume:
                      description: The claim that holds `path`.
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
                      required:
                        - persistentVolumeClaim
                    max:
                      description: More bad rows than this fail the run.
                      x-kubernetes-int-or-string: true
                      minimum: 0
                      maximum: 9007199254740991
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 0 && int(self) <= 9007199254740991)
                          message: must be a whole number from 0 to 9007199254740991
                  x-kubernetes-validations:
                    - rule: (has(self.action) && self.action == 'divert') == has(self.path)
                      message: divert needs a path, and only divert takes one
                    - rule: '!has(self.volume) || !(has(self.path) && self.path.startsWith(''s3://''))'
                      message: a path on S3 takes no volume
                    - rule: '!has(self.s3) || (has(self.path) && self.path.startsWith(''s3://''))'
                      message: s3 needs a path that starts with s3://
                    - rule: has(self.hdfs) || !(has(self.path) && self.path.startsWith('hdfs://'))
                      message: a path on HDFS needs the field hdfs beside it
                    - rule: '!has(self.volume) || !(has(self.path) && self.path.startsWith(''hdfs://''))'
                      message: a path on HDFS takes no volume
                    - rule: '!has(self.hdfs) || (has(self.path) && self.path.startsWith(''hdfs://''))'
                      message: hdfs needs a path that starts with hdfs://
                verify:
                  description: Reads back a sample before a run is complete, and fails the run if it differs.
                  type: object
                  properties:
                    rows:
                      description: How many keys to read back.
                      x-kubernetes-int-or-string: true
                      minimum: 1
                      maximum: 100000
                      maxLength: 17
                      pattern: ^-?[0-9]{1,16}$
                      x-kubernetes-validations:
                        - rule: type(self) == int || (int(self) >= 1 && int(self) <= 100000)
                          message: must be a whole number from 1 to 100000
                  required:
                    - rows
                rowKind:
                  description: Turns rows into inserts, updates and deletes.
                  type: object
                  properties:
                    column:
                      description: Holds Flink's `+I +U -U -D`, Debezium's `c r u d`, or the plain words. It is not stored. Leave it out where the source has deletes of its own.
                      type: string
                      minLength: 1
                      maxLength: 255
                    delete:
                      description: Whether a delete removes only the row's own fields (the default) or its whole key.
                      type: string
                      enum:
                        - fields
                        - key
                timeZone:
                  description: 'The zone of stored timestamps, of input that names none, of `schedule` and of `${run.date}`. Default: UTC.'
                  type: string
                  minLength: 1
                  maxLength: 64
                maxRowsPerSecond:
                  description: Slows the writer, over all its workers, to spare a live store.
                  x-kubernetes-int-or-string: true
                  minimum: 1
                  maximum: 2147483647
                  maxLength: 17
                  pattern: ^-?[0-9]{1,16}$
                  x-kubernetes-validations:
                    - rule: type(self) == int || (int(self) >= 1 && int(self) <= 2147483647)
                      message: must be a whole number from 1 to 2147483647
                state:
                  description: Where an aggregation keeps its totals, and an overwrite its versions. `sinkwright run` keeps them beside the checkpoint.
                  type: object
                  properties:
                    volume:
                      description: The claim that holds it.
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
                      required:
                        - persistentVolumeClaim
                  required:
                    - volume
                tls:
                  description: Turns TLS on. `{}` trusts the usual public authorities.
                  type: object
                  properties:
                    caFrom:
                      description: 'The CA certificates to trust, as PEM. Default: the system''s.'
                      type: object
                      properties:
                        secretKeyRef:
                          description: A key of a Secret.
                          type: object
                          properties:
                            name:
                              description: The name of the object, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: The key that holds the value.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^\.?[-\w][-.\w]*$
                          required:
                            - name
                            - key
                        configMapKeyRef:
                          description: A key of a ConfigMap.
                          type: object
                          properties:
                            name:
                              description: The name of the object, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: The key that holds the value.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^\.?[-\w][-.\w]*$
                          required:
                            - name
                            - key
                      x-kubernetes-validations:
                        - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                          message: give exactly one of secretKeyRef, configMapKeyRef
                    certFrom:
                      description: A client certificate, as PEM.
                      type: object
                      properties:
                        secretKeyRef:
                          description: A key of a Secret.
                          type: object
                          properties:
                            name:
                              description: The name of the object, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: The key that holds the value.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^\.?[-\w][-.\w]*$
                          required:
                            - name
                            - key
                        configMapKeyRef:
                          description: A key of a ConfigMap.
                          type: object
                          properties:
                            name:
                              description: The name of the object, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: The key that holds the value.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^\.?[-\w][-.\w]*$
                          required:
                            - name
                            - key
                      x-kubernetes-validations:
                        - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                          message: give exactly one of secretKeyRef, configMapKeyRef
                    keyFrom:
                      description: The client certificate's private key, as PEM.
                      type: object
                      properties:
                        secretKeyRef:
                          description: A key of a Secret.
                          type: object
                          properties:
                            name:
                              description: The name of the object, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: The key that holds the value.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^\.?[-\w][-.\w]*$
                          required:
                            - name
                            - key
                        configMapKeyRef:
                          description: A key of a ConfigMap.
                          type: object
                          properties:
                            name:
                              description: The name of the object, in the same namespace.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            key:
                              description: The key that holds the value.
                              type: string
                              minLength: 1
                              maxLength: 253
                              pattern: ^\.?[-\w][-.\w]*$
                          required:
                            - name
                            - key
                      x-kubernetes-validations:
                        - rule: '(has(self.secretKeyRef) ? 1 : 0) + (has(self.configMapKeyRef) ? 1 : 0) == 1'
                          message: give exactly one of secretKeyRef, configMapKeyRef
                  x-kubernetes-validations:
                    - rule: has(self.certFrom) == has(self.keyFrom)
                      message: give certFrom and keyFrom together
                workers:
                  description: 'How many pods share the files or partitions. `kubectl scale` sets it. Default: 1.'
                  type: integer
                  minimum: 1
                  maximum: 64
                  default: 1
                suspend:
                  description: 'Drains and stops the workers, and starts none. Default: false.'
                  type: boolean
                runToken:
                  description: A value not used before runs a finished writer again, or restarts the workers of a stream.
                  type: string
                  minLength: 1
                  maxLength: 253
                runDate:
                  description: 'For a backfill: what `${run.date}` stands for, in the one run of the `runToken` that is set with it.'
                  type: string
                  minLength: 1
                  maxLength: 10
                  pattern: ^\d{4}-\d\d-\d\d$
                historyLimit:
                  description: 'How many runs keep their Jobs and pods, for the logs. Default: 3.'
                  type: integer
                  minimum: 0
                  maximum: 10
                schedule:
                  description: 'When runs start: a cron expression in `timeZone`, such as `0 3 * * *` or `@daily`. Not for a stream.'
                  type: string
                  minLength: 1
                  maxLength: 128
                deadline:
                  description: A run that takes longer than this fails. Not for a stream.
                  type: string
                  minLength: 1
                  maxLength: 128
                resetCheckpoint:
                  description: Stops the workers, and makes the checkpoint forget what was read.
                  type: object
                  properties:
                    token:
                      description: The reset happens once for each value.
                      type: string
                      minLength: 1
                      maxLength: 253
                    to:
                      description: '`earliest` (the default), `latest`, or a time such as `2025-01-31T08:00:00Z`.'
                      type: string
                      minLength: 1
                      maxLength: 64
                      pattern: ^(earliest|latest|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d))$
                  required:
                    - token
                pod:
                  description: Settings of the workers' pods.
                  type: object
                  properties:
                    resources:
                      description: Each resource named here replaces the chart's default request and limit for it.
                      type: object
                      properties:
                        requests:
                          description: What the scheduler sets aside.
                          type: object
                          properties:
                            cpu:
                              description: Such as `500m` or `2`.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              pattern: ^\d+(\.\d+)?([mkMGT]|[KMGT]i)?$
                            memory:
                              description: Such as `512Mi`.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              pattern: ^\d+(\.\d+)?([mkMGT]|[KMGT]i)?$
                            ephemeral-storage:
                              description: Local disk, which holds an overwrite's spool.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              pattern: ^\d+(\.\d+)?([mkMGT]|[KMGT]i)?$
                        limits:
                          description: What a worker may use at most.
                          type: object
                          properties:
                            cpu:
                              description: Such as `500m` or `2`.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              pattern: ^\d+(\.\d+)?([mkMGT]|[KMGT]i)?$
                            memory:
                              description: Such as `512Mi`.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              pattern: ^\d+(\.\d+)?([mkMGT]|[KMGT]i)?$
                            ephemeral-storage:
                              description: Local disk, which holds an overwrite's spool.
                              x-kubernetes-int-or-string: true
                              minimum: 0
                              pattern: ^\d+(\.\d+)?([mkMGT]|[KMGT]i)?$
                    nodeSelector:
                      description: The labels that a node must have.
                      type: object
                      maxProperties: 32
                      additionalProperties:
                        type: string
                        maxLength: 63
                        pattern: ^([A-Za-z0-9]([-\w.]*[A-Za-z0-9])?)?$
                    affinity:
                      description: Which nodes to use.
                      type: object
                      properties:
                        nodeAffinity:
                          description: As in a pod.
                          type: object
                          properties:
                            requiredDuringSchedulingIgnoredDuringExecution:
                              description: The nodes that will do.
                              type: object
                              properties:
                                nodeSelectorTerms:
                                  description: One of these must hold.
                                  type: array
                                  maxItems: 32
                                  items:
                                    type: object
                                    properties:
                                      matchExpressions:
                                        description: All of these must hold.
                                        type: array
                                        maxItems: 32
                                        items:
                                          type: object
                                          properties:
                                            key:
                                              description: A node's label.
                                              type: string
                                              minLength: 1
                                              maxLength: 317
                                            operator:
                                              description: How it is compared.
                                              type: string
                                              enum:
                                                - In
                                                - NotIn
                                                - Exists
                                                - DoesNotExist
                                                - Gt
                                                - Lt
                                            values:
                                              description: What it is compared with.
                                              type: array
                                              maxItems: 64
                                              items:
                                                type: string
                                                maxLength: 63
                                                pattern: ^([A-Za-z0-9]([-\w.]*[A-Za-z0-9])?)?$
                                          required:
                                            - key
                                            - operator
                                    required:
                                      - matchExpressions
                              required:
                                - nodeSelectorTerms
                            preferredDuringSchedulingIgnoredDuringExecution:
                              description: The nodes to prefer.
                              type: array
                              maxItems: 32
                              items:
                                type: object
                                properties:
                                  weight:
                                    description: How much it counts.
                                    type: integer
                                    minimum: 1
                                    maximum: 100
                                  preference:
                                    description: What is preferred.
                                    type: object
                                    properties:
                                      matchExpressions:
                                        description: All of these must hold.
                                        type: array
                                        maxItems: 32
                                        items:
                                          type: object
                                          properties:
                                            key:
                                              description: A node's label.
                                              type: string
                                              minLength: 1
                                              maxLength: 317
                                            operator:
                                              description: How it is compared.
                                              type: string
                                              enum:
                                                - In
                                                - NotIn
                                                - Exists
                                                - DoesNotExist
                                                - Gt
                                                - Lt
                                            values:
                                              description: What it is compared with.
                                              type: array
                                              maxItems: 64
                                              items:
                                                type: string
                                                maxLength: 63
                                                pattern: ^([A-Za-z0-9]([-\w.]*[A-Za-z0-9])?)?$
                                          required:
                                            - key
                                            - operator
                                    required:
                                      - matchExpressions
                                required:
                                  - weight
                                  - preference
                      required:
                        - nodeAffinity
                    tolerations:
                      description: The taints that do not keep a worker off a node.
                      type: array
                      maxItems: 32
                      items:
                        type: object
                        properties:
                          key:
                            description: The taint's key.
                            type: string
                            minLength: 1
                            maxLength: 317
                          operator:
                            description: 'Default: `Equal`.'
                            type: string
                            enum:
                              - Equal
                              - Exists
                          value:
                            description: The taint's value.
                            type: string
                            maxLength: 63
                            pattern: ^([A-Za-z0-9]([-\w.]*[A-Za-z0-9])?)?$
                          effect:
                            description: 'Default: any.'
                            type: string
                            enum:
                              - NoSchedule
                              - PreferNoSchedule
                              - NoExecute
                          tolerationSeconds:
                            description: 'How long `NoExecute` is tolerated. Default: for ever.'
                            type: integer
                            minimum: -2147483648
                            maximum: 2147483647
                    priorityClassName:
                      description: The pods' PriorityClass.
                      type: string
                      minLength: 1
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                      x-kubernetes-validations:
                        - rule: '!self.startsWith(''system-'')'
                          message: must not be a class of the system
                    labels:
                      description: Further labels. They cannot replace Sinkwright's own.
                      type: object
                      maxProperties: 32
                      additionalProperties:
                        type: string
                        maxLength: 63
                        pattern: ^([A-Za-z0-9]([-\w.]*[A-Za-z0-9])?)?$
                    annotations:
                      description: Further annotations, under the prefixes in the chart's `worker.allowedAnnotationPrefixes`.
                      type: object
                      maxProperties: 32
                      additionalProperties:
                        type: string
                        maxLength: 4096
                    env:
                      description: Proxy and AWS region settings. They beat the chart's `worker.env`.
                      type: array
                      maxItems: 16
                      items:
                        type: object
                        properties:
                          name:
                            description: Its name.
                            type: string
                            enum:
                              - HTTP_PROXY
                              - HTTPS_PROXY
                              - NO_PROXY
                              - http_proxy
                              - https_proxy
                              - no_proxy
                              - AWS_REGION
                              - AWS_DEFAULT_REGION
                              - AWS_STS_REGIONAL_ENDPOINTS
                          value:
                            description: Its value. Whoever can read the pod can read it.
                            type: string
                            maxLength: 4096
                        required:
                          - name
                          - value
                    topologySpreadConstraints:
                      description: How the workers are spread over zones or nodes.
                      type: array
                      maxItems: 8
                      items:
                        type: object
                        properties:
                          maxSkew:
                            description: How uneven the counts of workers may be.
                            type: integer
                            minimum: 1
                            maximum: 2147483647
                          topologyKey:
                            description: The node's label that names a domain, such as `topology.kubernetes.io/zone`.
                            type: string
                            minLength: 1
                            maxLength: 317
                          whenUnsatisfiable:
                            description: Whether it is a must or a wish.
                            type: string
                            enum:
                              - DoNotSchedule
                              - ScheduleAnyway
                          labelSelector:
                            description: 'The pods to count. Default: this writer''s workers.'
                            type: object
                            properties:
                              matchLabels:
                                description: All of these must match.
                                type: object
                                maxProperties: 32
                                additionalProperties:
                                  type: string
                                  maxLength: 63
                                  pattern: ^([A-Za-z0-9]([-\w.]*[A-Za-z0-9])?)?$
                            required:
                              - matchLabels
                          minDomains:
                            description: As in a pod.
                            type: integer
                            minimum: 1
                            maximum: 2147483647
                          nodeAffinityPolicy:
                            description: As in a pod.
                            type: string
                            enum:
                              - Honor
                              - Ignore
                          nodeTaintsPolicy:
                            description: As in a pod.
                            type: string
                            enum:
                              - Honor
                              - Ignore
                        required:
                          - maxSkew
                          - topologyKey
                          - whenUnsatisfiable
                    serviceAccountName:
                      description: 'An account that the administrator has allowed, for a cloud identity. Default: one made for this writer.'
                      type: string
                      minLength: 1
                      maxLength: 253
                      pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                    mounts:
                      description: Read-only files for settings that name a path, such as HBase's site files.
                      type: array
                      maxItems: 16
                      items:
                        type: object
                        properties:
                          path:
                            description: The folder in which the writer's other settings find these files.
                            type: string
                            minLength: 1
                            maxLength: 1024
                            pattern: ^\/
                          configMap:
                            description: A file for each key of a ConfigMap.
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
                          secret:
                            description: A file for each key of a Secret.
                            type: object
                            properties:
                              secretName:
                                description: The Secret, in the same namespace.
                                type: string
                                minLength: 1
                                maxLength: 253
                                pattern: ^[a-z0-9]([-a-z0-9.]*[a-z0-9])?$
                            required:
                              - secretName
                          persistentVolumeClaim:
                            description: A claim's files.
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
                        required:
                          - path
                        x-kubernetes-validations:
                          - rule: '(has(self.configMap) ? 1 : 0) + (has(self.secret) ? 1 : 0) + (has(self.persistentVolumeClaim) ? 1 : 0) == 1'
                            message: give exactly one of configMap, secret, persistentVolumeClaim
              x-kubernetes-validations:
                - rule: '(has(self.view) ? 1 : 0) + (has(self.source) ? 1 : 0) == 1'
                  message: give exactly one of view, source
                - rule: (has(self.host) || has(self.sentinel) || (has(self.inlong) && has(self.inlong.host)) || (has(self.inlong) && has(self.inlong.cluster__dash__nodes)) || (has(self.inlong) && has(self.inlong.sentinels__dot__info)))
                  message: 'a server is required: host, sentinel, or one under inlong'
                - rule: '(has(self.host) ? 1 : 0) + (has(self.sentinel) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.host)) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.cluster__dash__nodes)) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.sentinels__dot__info)) ? 1 : 0) <= 1'
                  message: give only one of host, sentinel, inlong.host, inlong.cluster-nodes, inlong.sentinels.info
                - rule: (!(has(self.port)) || has(self.host) || (has(self.inlong) && has(self.inlong.host)))
                  message: port goes with host
                - rule: (!(((has(self.inlong) && has(self.inlong.redis__dash__mode)) && self.inlong.redis__dash__mode == 'cluster')) || (has(self.inlong) && has(self.inlong.cluster__dash__nodes)) || has(self.host))
                  message: redis-mode cluster needs cluster-nodes
                - rule: (!((has(self.inlong) && has(self.inlong.cluster__dash__nodes))) || ((has(self.inlong) && has(self.inlong.redis__dash__mode)) && self.inlong.redis__dash__mode == 'cluster'))
                  message: cluster-nodes needs redis-mode cluster
                - rule: (!(((has(self.inlong) && has(self.inlong.redis__dash__mode)) && self.inlong.redis__dash__mode == 'sentinel')) || (has(self.inlong) && has(self.inlong.master__dot__name)) || has(self.sentinel))
                  message: redis-mode sentinel needs inlong.master.name
                - rule: (!((has(self.inlong) && has(self.inlong.master__dot__name))) || ((has(self.inlong) && has(self.inlong.redis__dash__mode)) && self.inlong.redis__dash__mode == 'sentinel'))
                  message: inlong.master.name needs redis-mode sentinel
                - rule: (!(((has(self.inlong) && has(self.inlong.redis__dash__mode)) && self.inlong.redis__dash__mode == 'sentinel')) || (has(self.inlong) && has(self.inlong.sentinels__dot__info)) || has(self.sentinel))
                  message: redis-mode sentinel needs inlong.sentinels.info
                - rule: (!((has(self.inlong) && has(self.inlong.sentinels__dot__info))) || ((has(self.inlong) && has(self.inlong.redis__dash__mode)) && self.inlong.redis__dash__mode == 'sentinel'))
                  message: inlong.sentinels.info needs redis-mode sentinel
                - rule: (!(((has(self.topology) && self.topology == 'proxy') || (has(self.topology) && self.topology == 'cluster'))) || !((has(self.sentinel) || ((has(self.inlong) && has(self.inlong.redis__dash__mode)) && self.inlong.redis__dash__mode == 'sentinel'))))
                  message: a server that Sentinel names is standalone
                - rule: (!(((has(self.topology) && self.topology == 'proxy') || (has(self.topology) && self.topology == 'standalone'))) || !(((has(self.inlong) && has(self.inlong.redis__dash__mode)) && self.inlong.redis__dash__mode == 'cluster')))
                  message: redis-mode cluster needs topology auto or cluster
                - rule: (!((has(self.mode) && self.mode == 'overwrite')) || !((has(self.topology) && self.topology == 'proxy')))
                  message: mode overwrite cannot be given with topology proxy, which cannot list keys
                - rule: '(has(self.port) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.port)) ? 1 : 0) <= 1'
                  message: give only one of port, inlong.port
                - rule: '(has(self.sentinel) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.master__dot__name)) ? 1 : 0) <= 1'
                  message: give only one of sentinel, inlong.master.name
                - rule: '(has(self.dbNum) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.database)) ? 1 : 0) <= 1'
                  message: give only one of dbNum, inlong.database
                - rule: '(has(self.authUser) ? 1 : 0) + ((has(self.options) && has(self.options.user)) ? 1 : 0) <= 1'
                  message: give only one of authUser, options.user
                - rule: '((has(self.options) && has(self.options.timeout)) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.timeout)) ? 1 : 0) <= 1'
                  message: give only one of options.timeout, inlong.timeout
                - rule: '(has(self.authPassword) ? 1 : 0) + (has(self.authPasswordFrom) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.password)) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.cluster__dot__password)) ? 1 : 0) + ((has(self.inlong) && has(self.inlong.sentinels__dot__password)) ? 1 : 0) <= 1'
                  message: give only one of authPassword, authPasswordFrom, inlong.password, inlong.cluster.password, inlong.sentinels.password
                - rule: (!(has(self.sparkReaders)) || !((has(self.options) && has(self.options.model))) || ((has(self.options) && has(self.options.model)) && self.options.model == 'hash') || ((has(self.options) && has(self.options.model)) && self.options.model == 'binary'))
                  message: sparkReaders needs options.model hash or binary
                - rule: (has(self.inlong) || has(self.dbTable))
                  message: dbTable is required without inlong
                - rule: (!(has(self.inlong)) || !(has(self.dbTable)))
                  message: dbTable cannot be given with inlong
                - rule: (!(has(self.inlong)) || !(has(self.overwrite)))
                  message: overwrite cannot be given with inlong
                - rule: (!(has(self.inlong)) || !(has(self.sparkReaders)))
                  message: sparkReaders cannot be given with inlong
                - rule: (!(has(self.inlong)) || !((has(self.options) && has(self.options.model))))
                  message: options.model cannot be given with inlong
                - rule: (!(has(self.inlong)) || !((has(self.options) && has(self.options.key__dot__column))))
                  message: options.key.column cannot be given with inlong
                - rule: (!(has(self.inlong)) || !((has(self.options) && has(self.options.value__dot__column))))
                  message: options.value.column cannot be given with inlong
                - rule: (!(has(self.inlong)) || !((has(self.options) && has(self.options.score__dot__column))))
                  message: options.score.column cannot be given with inlong
                - rule: (!(has(self.inlong)) || !((has(self.options) && has(self.options.ttl__dot__column))))
                  message: options.ttl.column cannot be given with inlong
                - rule: (!(has(self.inlong)) || !((has(self.options) && has(self.options.expireAt__dot__column))))
                  message: options.expireAt.column cannot be given with inlong
                - rule: (!(has(self.inlong)) || !((has(self.options) && has(self.options.scan__dot__count))))
                  message: options.scan.count cannot be given with inlong
                - rule: (!(has(self.rowKind)) || has(self.inlong) || (has(self.options) && has(self.options.key__dot__column)))
                  message: 'rowKind needs options.key.column: a generated key cannot be updated or deleted'
                - rule: (!((((has(self.options) && has(self.options.model)) && self.options.model == 'set') || ((has(self.options) && has(self.options.model)) && self.options.model == 'zset'))) || (has(self.options) && has(self.options.key__dot__column)))
                  message: the models set and zset need options.key.column
                - rule: (!((((has(self.options) && has(self.options.model)) && self.options.model == 'set') || ((has(self.options) && has(self.options.model)) && self.options.model == 'zset'))) || (has(self.options) && has(self.options.value__dot__column)))
                  message: the models set and zset need options.value.column
                - rule: (!((has(self.options) && has(self.options.value__dot__column))) || (((has(self.options) && has(self.options.model)) && self.options.model == 'set') || ((has(self.options) && has(self.options.model)) && self.options.model == 'zset')) || ((has(self.options) && has(self.options.model)) && self.options.model == 'string') || has(self.inlong))
                  message: options.value.column needs the model string, set or zset
                - rule: (!(((has(self.options) && has(self.options.model)) && self.options.model == 'zset')) || (has(self.options) && has(self.options.score__dot__column)))
                  message: the model zset needs options.score.column
                - rule: (!((has(self.options) && has(self.options.score__dot__column))) || ((has(self.options) && has(self.options.model)) && self.options.model == 'zset') || has(self.inlong))
                  message: options.score.column needs the model zset
                - rule: '((has(self.options) && has(self.options.ttl__dot__column)) ? 1 : 0) + ((has(self.options) && has(self.options.expireAt__dot__column)) ? 1 : 0) <= 1'
                  message: give only one of options.ttl.column, options.expireAt.column
                - rule: (!((((has(self.options) && has(self.options.model)) && self.options.model == 'set') || ((has(self.options) && has(self.options.model)) && self.options.model == 'zset'))) || (has(self.mode) && self.mode == 'overwrite') || !((has(self.onExisting) && self.onExisting == 'replace')))
                  message: onExisting replace would leave one member in each set; mode overwrite replaces whole sets
                - rule: (has(self.mode) || has(self.trigger) || has(self.inlong))
                  message: 'mode is required without a trigger or inlong: append or overwrite'
                - rule: (!((has(self.mode) && self.mode == 'overwrite')) || !(has(self.inlong)))
                  message: mode overwrite cannot be given with inlong, which has no table
                - rule: (!((has(self.mode) && self.mode == 'overwrite')) || !(has(self.trigger)))
                  message: mode overwrite cannot have a trigger; repeat it with schedule
                - rule: (!((has(self.mode) && self.mode == 'overwrite')) || !has(self.workers) || int(self.workers) <= 1)
                  message: mode overwrite has one worker
                - rule: (!(has(self.overwrite)) || (has(self.mode) && self.mode == 'overwrite') || has(self.inlong))
                  message: overwrite needs mode overwrite
                - rule: (!((has(self.mode) && self.mode == 'overwrite')) || !((has(self.onExisting) && self.onExisting == 'merge')))
                  message: mode overwrite replaces rows; it cannot merge
                - rule: (!((has(self.overwrite) && has(self.overwrite.rollback))) || (has(self.overwrite) && has(self.overwrite.keepVersions)))
                  message: overwrite.rollback needs overwrite.keepVersions
                - rule: (!((has(self.onStoreLoss) && self.onStoreLoss == 'reload')) || has(self.trigger))
                  message: 'onStoreLoss reload needs a trigger: without one, each run loads all its input'
            status:
              type: object
              properties:
                observedGeneration:
                  description: The generation that this status is about.
                  type: integer
                phase:
                  description: What the writer is doing, in one word.
                  type: string
                  enum:
                    - Pending
                    - Running
                    - Waiting
                    - Blocked
                    - Stopping
                    - Scheduled
                    - Suspended
                    - Complete
                    - Failed
                    - Stalled
                conditions:
                  description: They follow the kstatus conventions.
                  type: array
                  x-kubernetes-list-type: map
                  x-kubernetes-list-map-keys:
                    - type
                  items:
                    type: object
                    properties:
                      type:
                        description: '`Ready`, `Reconciling`, `Stalled`, `Complete` or `Failed`.'
                        type: string
                      status:
                        description: Whether it holds.
                        type: string
                        enum:
                          - 'True'
                          - 'False'
                      reason:
                        description: The cause, in one word.
                        type: string
                      message:
                        description: The cause, for people.
                        type: string
                      observedGeneration:
                        description: The generation that it is about.
                        type: integer
                      lastTransitionTime:
                        description: When `status` last changed.
                        type: string
                        format: date-time
                    required:
                      - type
                      - status
                      - reason
                      - message
                      - observedGeneration
                      - lastTransitionTime
                input:
                  description: 'What the latest run reads: its files, or a table''s version.'
                  type: string
                  maxLength: 512
                rowsRead:
                  description: In this run; with a trigger, since the checkpoint began.
                  type: integer
                rowsWritten:
                  description: Of those, the rows that the store has acknowledged.
                  type: integer
                rowsRejected:
                  description: Of those, the bad rows that were skipped or diverted.
                  type: integer
                rowsFiltered:
                  description: Of those, the rows that were left out on purpose, as by a `where`.
                  type: integer
                keys:
                  description: What the overwrite did to the table's keys.
                  type: object
                  properties:
                    added:
                      description: Keys that the table lacked. Needs `overwrite.keepVersions`.
                      type: integer
                    changed:
                      description: Keys whose rows differ from the last version. Needs the same.
                      type: integer
                    unchanged:
                      description: Keys whose rows do not. Needs the same.
                      type: integer
                    removed:
                      description: Keys that were removed.
                      type: integer
                  required:
                    - removed
                rowsPerSecond:
                  description: Lately; once a run has ended, over all of it.
                  type: integer
                lag:
                  description: How far the workers are behind.
                  type: object
                  properties:
                    records:
                      description: Records not yet stored.
                      type: integer
                    files:
                      description: Files not yet stored.
                      type: integer
                    seconds:
                      description: The age of the oldest input that is not yet stored.
                      type: integer
                checkpoint:
                  description: A view of the checkpoint.
                  type: object
                  properties:
                    name:
                      description: The WriterCheckpoint.
                      type: string
                    batchId:
                      description: How many commits have moved it.
                      type: integer
                    committedAt:
                      description: When it last moved.
                      type: string
                      format: date-time
                    position:
                      description: Where reading stands.
                      type: string
                  required:
                    - name
                badRowSamples:
                  description: 'The latest few bad rows: places and reasons, never values.'
                  type: array
                  items:
                    type: string
                warnings:
                  description: 'Guesses and ignored settings that can change what is stored: at most 16, of the latest run.'
                  type: array
                  items:
                    type: object
                    properties:
                      reason:
                        description: The cause, in one word.
                        type: string
                      message:
                        description: What was guessed or ignored, and the setting that decides it.
                        type: string
                    required:
                      - reason
                      - message
                readerSchema:
                  description: The schema that a reader of the stored rows needs.
                  type: string
                error:
                  description: What is wrong now. It goes when the writer has recovered.
                  type: object
                  properties:
                    reason:
                      description: The cause, in one word.
                      type: string
                    message:
                      description: The cause, for people.
                      type: string
                  required:
                    - reason
                    - message
                lastError:
                  description: It stays after the writer has recovered.
                  type: object
                  properties:
                    reason:
                      description: The cause, in one word.
                      type: string
                    message:
                      description: The cause, for people.
                      type: string
                    at:
                      description: When it was first seen.
                      type: string
                      format: date-time
                  required:
                    - reason
                    - message
                    - at
                workers:
                  description: How many worker pods are running.
                  type: integer
                selector:
                  description: Selects the writer's pods.
                  type: string
                lastRunAt:
                  description: When the latest run started.
                  type: string
                  format: date-time
                lastSuccessAt:
                  description: When a run last completed. A rollback does not count.
                  type: string
                  format: date-time
                nextRunAt:
                  description: The next slot of `schedule`.
                  type: string
                  format: date-time
                history:
                  description: The latest runs, newest first.
                  type: array
                  items:
                    type: object
                    properties:
                      id:
                        description: Names the run.
                        type: string
                        maxLength: 64
                      cause:
                        description: What started it.
                        type: string
                        enum:
                          - Created
                          - Changed
                          - RunToken
                          - Schedule
                          - Reset
                          - Recreated
                          - Rollback
                      runToken:
                        description: The `runToken` that asked for it.
                        type: string
                        maxLength: 253
                      runDate:
                        description: The `runDate` of a backfill.
                        type: string
                        maxLength: 10
                      dueAt:
                        description: The time that `${run.date}` stands for.
                        type: string
                        format: date-time
                      startedAt:
                        description: When it started.
                        type: string
                        format: date-time
                      finishedAt:
                        description: When it ended.
                        type: string
                        format: date-time
                      durationSeconds:
                        description: How long it took.
                        type: integer
                      outcome:
                        description: 'How it ended. `Superseded`: an edit replaced it.'
                        type: string
                        enum:
                          - Complete
                          - Failed
                          - Superseded
                      reason:
                        description: Why it failed, in one word.
                        type: string
                        maxLength: 64
                      message:
                        description: Why it failed, for people.
                        type: string
                        maxLength: 2048
                      rowsWritten:
                        description: The rows that it stored.
                        type: integer
                      keys:
                        description: What the overwrite did to the table's keys.
                        type: object
                        properties:
                          added:
                            description: Keys that the table lacked. Needs `overwrite.keepVersions`.
                            type: integer
                          changed:
                            description: Keys whose rows differ from the last version. Needs the same.
                            type: integer
                          unchanged:
                            description: Keys whose rows do not. Needs the same.
                            type: integer
                          removed:
                            description: Keys that were removed.
                            type: integer
                        required:
                          - removed
                      input:
                        description: 'What it read: its files, or a table''s version.'
                        type: string
                        maxLength: 512
                    required:
                      - id
                      - cause
                      - dueAt
                      - startedAt
              required:
                - observedGeneration
              default:
                observedGeneration: -1
