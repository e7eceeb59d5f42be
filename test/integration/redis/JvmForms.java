import java.io.*;
import java.math.*;
import java.nio.charset.StandardCharsets;
import java.time.*;
import java.util.*;
import org.apache.flink.api.common.serialization.SerializationSchema;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.formats.csv.*;
import org.apache.flink.formats.json.JsonFormatFactory;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.*;
import org.apache.flink.table.data.*;
import org.apache.flink.table.factories.SerializationFormatFactory;
import org.apache.flink.table.types.logical.*;
import org.apache.flink.table.types.logical.utils.LogicalTypeParser;
import org.apache.flink.table.types.utils.TypeConversions;

/** Answers each line of JSON on standard input with what real Java and Flink make of its rows. */
public class JvmForms {
  static final ObjectMapper JSON = new ObjectMapper();

  public static void main(String[] args) throws Exception {
    var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    for (String line; (line = in.readLine()) != null; ) {
      JsonNode request = JSON.readTree(line);
      TimeZone.setDefault(TimeZone.getTimeZone(request.path("timeZone").asText("UTC")));
      String op = request.get("op").asText();
      RowType type = request.has("type")
          ? (RowType) LogicalTypeParser.parse(request.get("type").asText(), JvmForms.class.getClassLoader())
          : null;
      SerializationSchema<RowData> format = op.equals("format") ? format(type, request.get("options")) : null;
      List<Object> answers = new ArrayList<>();
      for (JsonNode row : request.get("rows")) {
        answers.add(switch (op) {
          case "format" -> new String(format.serialize((RowData) flinkValue(type, row)), StandardCharsets.UTF_8);
          case "describe" -> describe(sparkRow(type, row));
          default -> describe((Object[]) new ObjectInputStream(
              new ByteArrayInputStream(HexFormat.of().parseHex(row.asText()))).readObject());
        });
      }
      out.println(JSON.writeValueAsString(answers));
    }
  }

  /** For each value its class, its text, and what the text does not show. */
  static List<Object> describe(Object[] row) {
    List<Object> described = new ArrayList<>();
    for (Object value : row) {
      String text = value instanceof byte[] bytes ? Base64.getEncoder().encodeToString(bytes) : String.valueOf(value);
      Object detail = value instanceof Date date ? date.getTime() : value instanceof BigDecimal decimal ? decimal.scale() : "";
      described.add(value == null ? null : List.of(value.getClass().getName(), text, detail));
    }
    return described;
  }

  static Object[] sparkRow(RowType type, JsonNode row) {
    Object[] values = new Object[type.getFieldCount()];
    for (int index = 0; index < values.length; index++) {
      JsonNode value = row.get(type.getFieldNames().get(index));
      values[index] = value == null || value.isNull() ? null : sparkValue(type.getTypeAt(index), value.asText());
    }
    return values;
  }

  static Object sparkValue(LogicalType type, String text) {
    return switch (type.getTypeRoot()) {
      case BOOLEAN -> Boolean.valueOf(text);
      case TINYINT -> Byte.valueOf(text);
      case SMALLINT -> Short.valueOf(text);
      case INTEGER -> Integer.valueOf(text);
      case BIGINT -> Long.valueOf(text);
      case FLOAT -> Float.valueOf(text);
      case DOUBLE -> Double.valueOf(text);
      case DECIMAL -> new BigDecimal(text).setScale(((DecimalType) type).getScale());
      case DATE -> java.sql.Date.valueOf(text);
      case TIMESTAMP_WITHOUT_TIME_ZONE ->
          text.endsWith("Z") ? java.sql.Timestamp.from(Instant.parse(text)) : java.sql.Timestamp.valueOf(text);
      case VARBINARY -> Base64.getDecoder().decode(text);
      default -> text;
    };
  }

  static Object flinkValue(LogicalType type, JsonNode value) {
    if (value == null || value.isNull()) return null;
    if (type instanceof RowType row) {
      return GenericRowData.of(row.getFields().stream().map(f -> flinkValue(f.getType(), value.get(f.getName()))).toArray());
    }
    if (type instanceof ArrayType array) {
      List<Object> elements = new ArrayList<>();
      for (JsonNode element : value) elements.add(flinkValue(array.getElementType(), element));
      return new GenericArrayData(elements.toArray());
    }
    if (type instanceof MapType map) {
      Map<Object, Object> entries = new LinkedHashMap<>();
      value.fields().forEachRemaining(e -> entries.put(StringData.fromString(e.getKey()), flinkValue(map.getValueType(), e.getValue())));
      return new GenericMapData(entries);
    }
    String text = value.asText();
    if (type instanceof DecimalType decimal) {
      return DecimalData.fromBigDecimal(new BigDecimal(text), decimal.getPrecision(), decimal.getScale());
    }
    return switch (type.getTypeRoot()) {
      case VARCHAR -> StringData.fromString(text);
      case DATE -> (int) LocalDate.parse(text).toEpochDay();
      case TIMESTAMP_WITHOUT_TIME_ZONE -> TimestampData.fromLocalDateTime(text.endsWith("Z")
          ? LocalDateTime.ofInstant(Instant.parse(text), ZoneId.systemDefault())
          : LocalDateTime.parse(text.replace(' ', 'T')));
      default -> sparkValue(type, text);
    };
  }

  /** Through the factory that a `WITH` clause reaches, so that the options are read as Flink reads them. */
  static SerializationSchema<RowData> format(RowType type, JsonNode options) throws Exception {
    String name = options.get("format").asText();
    Configuration configuration = new Configuration();
    options.fields().forEachRemaining(e -> configuration.setString(e.getKey().replace(name + ".", ""), e.getValue().asText()));
    SerializationFormatFactory factory = name.equals("csv") ? new CsvFormatFactory() : new JsonFormatFactory();
    var format = factory.createEncodingFormat(null, configuration)
        .createRuntimeEncoder(null, TypeConversions.fromLogicalToDataType(type));
    format.open(null);
    return format;
  }
}
