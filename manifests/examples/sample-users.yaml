# A few rows to try the writers on. Real files belong on a PersistentVolumeClaim.
apiVersion: v1
kind: ConfigMap
metadata:
  name: sample-users
data:
  users.csv: |
    user_id,name,country,score
    001,northwind,NO,1.50
    002,blue-heron,KE,27
    003,"salt, pepper",PT,3.25
    004,café-noir,FR,
    005,night-owl,JP,88.0
