# With no schema, each cell is stored as it is written: 001, NO and 1.50 stay so. An empty cell is null.
apiVersion: sinkwright.dev/v1
kind: DataView
metadata:
  name: users
spec:
  files:
    path: users.csv
    volume:
      configMap: {name: sample-users}
