import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.hadoop.hbase.HBaseConfiguration;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.client.ConnectionFactory;
import org.apache.hadoop.hbase.client.Put;
import org.apache.hadoop.hbase.util.Bytes;

/**
 * usage: LoadCsv FILE TABLE FAMILY
 *
 * <p>The baseline: one put a line, keyed by the first column, with the client's default settings. It neither reads
 * quotes nor checks its input.
 */
public class LoadCsv {
  public static void main(String[] args) throws IOException {
    byte[] family = Bytes.toBytes(args[2]);
    try (var lines = Files.newBufferedReader(Path.of(args[0]));
        var connection = ConnectionFactory.createConnection(HBaseConfiguration.create());
        var mutator = connection.getBufferedMutator(TableName.valueOf(args[1]))) {
      byte[][] qualifiers = Arrays.stream(lines.readLine().split(",")).map(Bytes::toBytes).toArray(byte[][]::new);
      for (String line; (line = lines.readLine()) != null; ) {
        String[] values = line.split(",", -1);
        var put = new Put(Bytes.toBytes(values[0]));
        for (int i = 1; i < values.length; i++) put.addColumn(family, qualifiers[i], Bytes.toBytes(values[i]));
        mutator.mutate(put);
      }
    }
  }
}
