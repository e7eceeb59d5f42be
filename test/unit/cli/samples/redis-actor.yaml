  actor:
    type: redis-writer
    properties:
      host: ${shop.redis.host}
      port: ${shop.redis.port}
      dbNum: 4
      dbTable: products
      authPassword: 007
      options:
        model: hash
        filter.keys.by.type: true
        key.column: sku
        ttl: 3600
        max.pipeline.size: 50
        scan.cuont: 10
      mode: Overwrite
      view: All_Products
