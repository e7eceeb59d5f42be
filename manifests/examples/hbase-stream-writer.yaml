# Set `connection` to your cluster, and create the table first. In the HBase shell:
#   create_namespace 'demo'
#   create 'demo:users', 'profile', 'stats'
apiVersion: sinkwright.dev/v1
kind: HBaseStreamWriter
metadata:
  name: users
spec:
  connection:
    hbase.zookeeper.quorum: zookeeper
    hbase.zookeeper.property.clientPort: 2181
    zookeeper.znode.parent: /hbase
  table: demo:users
  rowKey: {from: user_id}
  columnsMapping:
    name: profile:name
    country: profile:country
    score: stats:score
  # To go on loading files as they arrive: {mode: processingTime, interval: 3 seconds}
  trigger: {mode: once}
  view: users
