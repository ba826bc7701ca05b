package kindred;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Enough JSON for the engine's messages. ImageJ has no library for it, and this is one jar. */
final class Json {
  private final String text;
  private int at;

  private Json(String text) {
    this.text = text;
  }

  /** Names and values, in turn. */
  static Map<String, Object> of(Object... fields) {
    Map<String, Object> object = new LinkedHashMap<>();
    for (int i = 0; i < fields.length; i += 2) object.put((String) fields[i], fields[i + 1]);
    return object;
  }

  @SuppressWarnings("unchecked")
  static Map<String, Object> object(Object value) {
    return (Map<String, Object>) value;
  }

  @SuppressWarnings("unchecked")
  static List<Map<String, Object>> objects(Object value) {
    return (List<Map<String, Object>>) value;
  }

  static String format(Object value) {
    if (value instanceof Map) {
      StringJoiner fields = new StringJoiner(",", "{", "}");
      object(value).forEach((name, field) -> fields.add(format(name) + ":" + format(field)));
      return fields.toString();
    }
    if (value instanceof List) {
      StringJoiner items = new StringJoiner(",", "[", "]");
      for (Object item : (List<?>) value) items.add(format(item));
      return items.toString();
    }
    if (!(value instanceof String)) return String.valueOf(value);
    StringBuilder quoted = new StringBuilder("\"");
    for (char letter : ((String) value).toCharArray()) {
      boolean isPlain = letter >= ' ' && letter != '"' && letter != '\\';
      quoted.append(isPlain ? String.valueOf(letter) : String.format("\\u%04x", (int) letter));
    }
    return quoted.append('"').toString();
  }

  /** Numbers become doubles. What is not a JSON object raises a RuntimeException. */
  static Map<String, Object> parse(String text) {
    return object(new Json(text).value());
  }

  private Object value() {
    if (takes('"')) return string();
    if (takes('{')) {
      Map<String, Object> object = new LinkedHashMap<>();
      for (; !takes('}'); takes(',')) {
        String name = (String) value();
        takes(':');
        object.put(name, value());
      }
      return object;
    }
    if (takes('[')) {
      List<Object> items = new ArrayList<>();
      for (; !takes(']'); takes(',')) items.add(value());
      return items;
    }
    int start = at;
    while (",]} ".indexOf(text.charAt(at)) < 0) at++;
    String word = text.substring(start, at);
    if (word.equals("null")) return null;
    if (word.equals("true") || word.equals("false")) return Boolean.valueOf(word);
    return Double.valueOf(word);
  }

  private String string() {
    StringBuilder string = new StringBuilder();
    for (char letter; (letter = text.charAt(at++)) != '"'; ) {
      if (letter != '\\') string.append(letter);
      else if ((letter = text.charAt(at++)) != 'u') {
        string.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(letter)));
      } else string.append((char) Integer.parseInt(text.substring(at, at += 4), 16));
    }
    return string.toString();
  }

  private boolean takes(char mark) {
    while (text.charAt(at) == ' ') at++;
    if (text.charAt(at) != mark) return false;
    at++;
    return true;
  }
}
