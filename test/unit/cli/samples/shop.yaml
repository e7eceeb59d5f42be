pipeline-def:
  name: Shop Nightly
  version: 1.0.0
  settings:
    singleSparkSession: true
  variables:
    - name: folder
      value: ${shop.input}/today
    - name: never_used
      value: ${nobody.defines.this}
    - name: redis.password
      value: ${shop.secret}
      decryptionKeyString: ${shop.key}
  aliases:
    - include: parts/aliases.yaml
    - name: cache
      type: com.qwshen.etl.sink.RedisWriter
  jobs:
    - include: parts/read.yaml
    - name: publish
      actions:
        - name: price products
          actor:
            type: query
            properties:
              sqlString: >
                select p.`sku`, concat(p.title, " (", nvl(m.maker, 'unknown'), ')') as label, p.price * 2 as pair
                from global_temp.products p left join makers m on p.sku = m.sku
                where p.title != 'it\'s gone'
          input-views: [products, makers]
          output-view: {name: priced}
        - name: cache products
          actor:
            type: cache
            properties:
              host: ${shop.redis.host}
              port: ${shop.redis.port}
              dbNum: 0
              dbTable: products
              authPassword: ${redis.password}
              options: {key.column: sku}
              mode: append
              view: priced
        - name: archive
          actor:
            type: com.qwshen.etl.sink.FileWriter
            properties: {format: parquet, fileUri: "${nobody.defines.this}", view: priced}
