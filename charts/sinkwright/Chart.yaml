apiVersion: v2
name: sinkwright
description: Loads files and streams into Redis and HBase
type: application
version: 0.1.0
appVersion: 0.1.0
keywords: [redis, hbase, kafka, operator]
