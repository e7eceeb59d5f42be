-- Spending by town.
SET 'parallelism.default' = '2';

CREATE TABLE orders (
  id BIGINT COMMENT 'from the till',
  town VARCHAR(40) NOT NULL,
  amount DECIMAL(8, 2),
  doubled AS amount * 2
) WITH ('connector' = 'filesystem', 'path' = '${shop.input}/orders', 'format' = 'csv', 'csv.field-delimiter' = ';');

CREATE TEMPORARY VIEW large (place, worth) AS SELECT town, doubled FROM orders WHERE amount >= 10;

CREATE TABLE IF NOT EXISTS cache.towns (`key` STRING, orders INT, worth DOUBLE) WITH (
  'connector' = 'redis-inlong',
  'format' = 'json',
  'host' = '${shop.redis.host}',
  'port' = '${shop.redis.port}',
  'cluster.password' = '007',
  'cluster-nodes' = 'left-over:7000'
);

CREATE TABLE console (line STRING) WITH ('connector' = 'print');

BEGIN STATEMENT SET;
INSERT INTO cache.towns SELECT CONCAT('town:', place), COUNT(*), SUM(worth) FROM large GROUP BY place;
INSERT INTO console SELECT town FROM orders;
END;
