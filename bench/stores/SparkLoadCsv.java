import java.util.ArrayList;
import org.apache.hadoop.hbase.HBaseConfiguration;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.client.ConnectionFactory;
import org.apache.hadoop.hbase.client.Put;
import org.apache.hadoop.hbase.util.Bytes;
import org.apache.spark.api.java.function.ForeachPartitionFunction;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * usage: SparkLoadCsv FILE TABLE FAMILY
 *
 * <p>The job that an HBaseStreamWriter replaces: Spark in local mode reads the CSV, and each partition opens a
 * connection and puts lists of 1,600 rows, keyed by the first column.
 */
public class SparkLoadCsv {
  private static final int BATCH_SIZE = 1600;

  public static void main(String[] args) {
    var spark = SparkSession.builder()
        .master("local[*]")
        .config("spark.ui.enabled", false)
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .getOrCreate();
    var rows = spark.read().option("header", true).csv(args[0]);
    byte[][] qualifiers = Bytes.toByteArrays(rows.columns());
    byte[] family = Bytes.toBytes(args[2]);
    String name = args[1];
    rows.foreachPartition((ForeachPartitionFunction<Row>) partition -> {
      try (var connection = ConnectionFactory.createConnection(HBaseConfiguration.create());
          var table = connection.getTable(TableName.valueOf(name))) {
        var puts = new ArrayList<Put>();
        while (partition.hasNext()) {
          Row row = partition.next();
          var put = new Put(Bytes.toBytes(row.getString(0)));
          for (int i = 1; i < qualifiers.length; i++) put.addColumn(family, qualifiers[i], Bytes.toBytes(row.getString(i)));
          puts.add(put);
          if (puts.size() < BATCH_SIZE && partition.hasNext()) continue;
          table.put(puts);
          puts.clear();
        }
      }
    });
    spark.stop();
  }
}
