# Stores each row as the hash users:<user_id>. Set `host` to your Redis.
apiVersion: sinkwright.dev/v1
kind: RedisWriter
metadata:
  name: users
spec:
  host: redis
  port: 6379
  # authPasswordFrom: {secretKeyRef: {name: redis, key: password}}
  dbTable: users
  options:
    key.column: user_id
    ttl: 72000
  # `overwrite` would also remove every other key under users:
  mode: append
  view: users
