import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;
import com.sun.net.httpserver.HttpServer;

/**
 * A NameNode and a DataNode. Tests reach Hadoop's own client through a port: `/put/PATH` with a body, `/copy/PATH` with a
 * local folder's name, `/cat/PATH` for all files of a folder, `/remove/PATH` and `/lock/PATH`.
 */
public class HdfsNodes {
  public static void main(String[] args) throws Exception {
    NameNode.format(new HdfsConfiguration());
    DefaultMetricsSystem.setMiniClusterMode(true);
    var nameNode = NameNode.createNameNode(new String[0], new HdfsConfiguration());
    if (nameNode.isStandbyState()) {
      System.out.println("nodes are ready");
      return;
    }
    var dataNode = DataNode.createDataNode(new String[0], new HdfsConfiguration());
    while (nameNode.isInSafeMode() || !dataNode.isDatanodeFullyStarted()) Thread.sleep(50);
    var files = FileSystem.get(new HdfsConfiguration());
    files.setPermission(new Path("/"), new FsPermission("777"));

    var server = HttpServer.create(new java.net.InetSocketAddress("127.0.0.1", Integer.parseInt(args[0])), 0);
    server.createContext("/", exchange -> {
      var parts = exchange.getRequestURI().getPath().split("/", 3);
      var path = new Path("/" + parts[2]);
      var body = exchange.getRequestBody().readAllBytes();
      var answer = new java.io.ByteArrayOutputStream();
      if (parts[1].equals("put")) {
        var hidden = new Path(path.getParent(), "." + path.getName());
        try (var out = files.create(hidden)) { out.write(body); }
        files.delete(path, false);
        files.rename(hidden, path);
      }
      if (parts[1].equals("copy")) files.copyFromLocalFile(new Path(new String(body)), path);
      if (parts[1].equals("remove")) files.delete(path, false);
      if (parts[1].equals("lock")) files.setPermission(path, new FsPermission("700"));
      if (parts[1].equals("cat"))
        for (var file : files.listStatus(path)) try (var in = files.open(file.getPath())) { in.transferTo(answer); }
      exchange.sendResponseHeaders(200, 0);
      try (var out = exchange.getResponseBody()) { answer.writeTo(out); }
    });
    server.start();
    System.out.println("nodes are ready");
  }
}
