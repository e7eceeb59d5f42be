import java.io.BufferedReader;
import java.io.InputStreamReader;

/** Prints, for each line of input, the double and the float that Java reads it as. */
public class PrintNumbers {
  public static void main(String[] args) throws Exception {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
    StringBuilder out = new StringBuilder();
    for (String line; (line = in.readLine()) != null; ) {
      out.append(Double.parseDouble(line)).append(' ').append((float) Double.parseDouble(line)).append('\n');
    }
    System.out.print(out);
  }
}
