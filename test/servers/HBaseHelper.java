import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hbase.*;
import org.apache.hadoop.hbase.client.*;
import org.apache.hadoop.hbase.filter.FirstKeyOnlyFilter;
import org.apache.hadoop.hbase.util.Bytes;
import org.apache.hbase.thirdparty.com.google.gson.*;

/** HBase's own client for the tests: one JSON request a line in, one reply a line out. Bytes travel as Base64. */
public class HBaseHelper {
  private final Connection connection = ConnectionFactory.createConnection(HBaseConfiguration.create());
  private final Admin admin = connection.getAdmin();

  HBaseHelper() throws IOException {}

  public static void main(String[] args) throws IOException {
    var replies = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    System.setOut(System.err);
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var helper = new HBaseHelper();
    var gson = new Gson();
    for (String line; (line = requests.readLine()) != null; ) {
      var reply = new JsonObject();
      try {
        reply.add("result", gson.toJsonTree(helper.answer(gson.fromJson(line, JsonObject.class))));
      } catch (Exception error) {
        reply.addProperty("error", error.toString());
      }
      replies.println(reply);
    }
    System.exit(0);
  }

  private Object answer(JsonObject request) throws Exception {
    TableName table = request.has("table") ? TableName.valueOf(request.get("table").getAsString()) : null;
    String operation = request.get("operation").getAsString();
    switch (operation) {
      case "createNamespace" -> createNamespace(request.get("namespace").getAsString());
      case "createTable" -> createTable(table, request.getAsJsonArray("families"), request.getAsJsonArray("splitKeys"));
      case "dropTable" -> {
        if (admin.isTableEnabled(table)) admin.disableTable(table);
        admin.deleteTable(table);
      }
      case "scan" -> {
        return scan(table, request.get("versions").getAsInt(), request.get("limit").getAsInt());
      }
      case "count" -> {
        return count(table);
      }
      case "regions" -> {
        return regions(table);
      }
      case "servers" -> {
        return admin.getRegionServers().stream().map(ServerName::getServerName).toList();
      }
      default -> throw new IllegalArgumentException("Unknown operation " + operation);
    }
    return null;
  }

  private void createNamespace(String name) throws IOException {
    if (Arrays.asList(admin.listNamespaces()).contains(name)) return;
    try {
      admin.createNamespace(NamespaceDescriptor.create(name).build());
    } catch (NamespaceExistException createdMeanwhile) {
      // By another test file.
    }
  }

  private void createTable(TableName table, JsonArray families, JsonArray splitKeys) throws IOException {
    createNamespace(table.getNamespaceAsString());
    var descriptor = TableDescriptorBuilder.newBuilder(table);
    for (var family : families) descriptor.setColumnFamily(ColumnFamilyDescriptorBuilder.of(family.getAsString()));
    var splits = new ArrayList<byte[]>();
    for (var key : splitKeys) splits.add(Base64.getDecoder().decode(key.getAsString()));
    if (splits.isEmpty()) admin.createTable(descriptor.build());
    else admin.createTable(descriptor.build(), splits.toArray(byte[][]::new));
  }

  private List<Object> scan(TableName name, int versions, int limit) throws IOException {
    var rows = new ArrayList<Object>();
    var scan = new Scan().readVersions(versions).setLimit(limit);
    try (var table = connection.getTable(name); var scanner = table.getScanner(scan)) {
      for (Result row : scanner) {
        var cells = row.listCells().stream().map(HBaseHelper::describe).toList();
        rows.add(Map.of("key", encode(row.getRow()), "cells", cells));
      }
    }
    return rows;
  }

  private static Map<String, Object> describe(Cell cell) {
    String column = Bytes.toString(CellUtil.cloneFamily(cell)) + ":" + Bytes.toString(CellUtil.cloneQualifier(cell));
    return Map.of("column", column, "value", encode(CellUtil.cloneValue(cell)), "timestamp", cell.getTimestamp());
  }

  private long count(TableName name) throws IOException {
    long rows = 0;
    var scan = new Scan().setFilter(new FirstKeyOnlyFilter());
    try (var table = connection.getTable(name); var scanner = table.getScanner(scan)) {
      while (scanner.next() != null) rows++;
    }
    return rows;
  }

  private List<Object> regions(TableName table) throws IOException {
    var regions = new ArrayList<Object>();
    try (var locator = connection.getRegionLocator(table)) {
      for (HRegionLocation location : locator.getAllRegionLocations()) {
        regions.add(Map.of(
            "name", location.getRegion().getEncodedName(),
            "startKey", encode(location.getRegion().getStartKey()),
            "server", String.valueOf(location.getServerName())));
      }
    }
    return regions;
  }

  private static String encode(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
