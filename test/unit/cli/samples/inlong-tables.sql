CREATE TABLE plain (
    id STRING,   
    title STRING,   
    price DOUBLE,   
    PRIMARY KEY (`id`) NOT ENFORCED
) WITH (  
  'connector' = 'redis-inlong',  
  'format' = 'csv',
  'sink.batch-size' = '1',
  'maxIdle' = '8',
  'expire-time' = '1h',
  'redis-mode' = 'standalone', 'host' = '${shop.redis.host}', 'port' = '${shop.redis.port}', 'password' = '007'
);

CREATE TABLE prefixed (
    id STRING,   
    shop STRING,   
    price DOUBLE,   
    units BIGINT,   
    PRIMARY KEY (`id`) NOT ENFORCED
) WITH (  
  'connector' = 'redis-inlong',  
  'format' = 'csv',
  'data-type' = 'HASH',
  'redis-mode' = 'standalone', 'host' = '${shop.redis.host}', 'port' = '${shop.redis.port}', 'password' = '007'
);

CREATE TABLE pairs (
    id STRING,   
    name STRING,   
    `value` STRING,   
    PRIMARY KEY (`id`) NOT ENFORCED
) WITH (  
  'connector' = 'redis-inlong',  
  'format' = 'csv',
  'data-type' = 'hash',
  'schema-mapping-mode' = 'STATIC_KV_PAIR',
  'redis-mode' = 'standalone', 'host' = '${shop.redis.host}', 'port' = '${shop.redis.port}', 'password' = '007'
)

CREATE TABLE dynamic (
    id STRING,   
    attributes MAP<STRING,STRING>,   
    PRIMARY KEY (`id`) NOT ENFORCED
) WITH (  
  'connector' = 'redis-inlong',  
  'format' = 'csv',
  'data-type' = 'HASH',
  'schema-mapping-mode' = 'DYNAMIC',
  'redis-mode' = 'standalone', 'host' = '${shop.redis.host}', 'port' = '${shop.redis.port}', 'password' = '007'
)"

CREATE TABLE bits (
    id STRING,   
    day_1 BIGINT,   
    open_1 BOOLEAN,   
    PRIMARY KEY (`id`) NOT ENFORCED
) WITH (  
  'connector' = 'redis-inlong',  
  'format' = 'csv',
  'data-type' = 'BITMAP',
  'schema-mapping-mode' = 'STATIC_KV_PAIR',
  'redis-mode' = 'standalone', 'host' = '${shop.redis.host}', 'port' = '${shop.redis.port}', 'password' = '007'
)
