package kindred;

import ij.gui.GenericDialog;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The options of a run, from a dialog or a macro. The engine says which there are. */
final class Options {
  /** As the recorder writes them: a name, and perhaps a value, in brackets if it has spaces. */
  private static final Pattern OPTION =
      Pattern.compile("([^\\s=]+)(?:=(?:\\[(.*?)\\](?=\\s|$)|(\\S*)))?");

  private static final Map<String, Object> lastChosen = new LinkedHashMap<>();

  private Options() {}

  /** It makes no dialog, so it works headless. The engine refuses what it does not know. */
  static Map<String, Object> fromMacro(String text, List<Map<String, Object>> settings) {
    Map<String, Object> options = new LinkedHashMap<>();
    for (Matcher found = OPTION.matcher(text); found.find(); ) {
      String name = found.group(1).toLowerCase(Locale.ROOT).replace('-', '_');
      String value = found.group(2) != null ? found.group(2) : found.group(3);
      Object kind = "";
      for (Map<String, Object> setting : settings) {
        if (setting.get("name").equals(name)) kind = setting.get("kind");
      }
      options.put(name, value == null ? Boolean.TRUE : typed(value, kind));
    }
    return options;
  }

  private static Object typed(String value, Object kind) {
    if (kind.equals("switch") && value.matches("true|false|1|0")) return value.matches("true|1");
    if (kind.equals("number") && value.matches("-?(\\d+\\.?\\d*|\\.\\d+)([eE]-?\\d{1,2})?")) {
      return Double.valueOf(value);
    }
    return value;
  }

  /** Null if the user cancels. The recorder takes the options' names from the labels. */
  static Map<String, Object> fromDialog(List<Map<String, Object>> settings) {
    List<Map<String, Object>> shown = new ArrayList<>(settings);
    shown.removeIf(setting -> !setting.get("main").equals(true));
    GenericDialog dialog = new GenericDialog("Kindred Denoise");
    for (Map<String, Object> setting : shown) addControl(dialog, setting);
    dialog.showDialog();
    if (dialog.wasCanceled()) return null;

    Map<String, Object> options = new LinkedHashMap<>();
    for (Map<String, Object> setting : shown) {
      options.put((String) setting.get("name"), nextValue(dialog, setting.get("kind")));
    }
    lastChosen.putAll(options);
    return options;
  }

  private static void addControl(GenericDialog dialog, Map<String, Object> setting) {
    String name = (String) setting.get("name");
    String label = name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1);
    Object value = lastChosen.getOrDefault(name, setting.get("default"));
    if (setting.get("kind").equals("switch")) dialog.addCheckbox(label, (Boolean) value);
    else if (setting.get("kind").equals("choice")) {
      List<Map<String, Object>> choices = Json.objects(setting.get("choices"));
      String[] ids = choices.stream().map(choice -> choice.get("id")).toArray(String[]::new);
      dialog.addChoice(label, ids, (String) value);
    } else {
      String range = "0 to " + ((Double) setting.get("max")).intValue();
      dialog.addNumericField(label, value instanceof Double ? (Double) value : 0, 2, 5, range);
    }
  }

  private static Object nextValue(GenericDialog dialog, Object kind) {
    if (kind.equals("switch")) return dialog.getNextBoolean();
    if (kind.equals("choice")) return dialog.getNextChoice();
    double number = dialog.getNextNumber();
    return Double.isFinite(number) ? (Object) number : "not a number";
  }
}
