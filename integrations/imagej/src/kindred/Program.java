package kindred;

import ij.IJ;
import ij.Prefs;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds the kindred program. */
final class Program {
  static final String HOW_TO_GET_IT =
      "Install Kindred's desktop app or its npm package (see docs/installing.md in its repository),"
          + " or set the environment variable KINDRED to the program's path.";

  private Program() {}

  /** The start of a command that runs Kindred. */
  static List<String> find() throws KindredException {
    String named = System.getenv("KINDRED");
    if (named == null || named.isEmpty()) named = Prefs.get("kindred.program", "");
    if (!named.isEmpty()) {
      if (!new File(named).isFile()) {
        throw new KindredException(named + ": there is no such program. " + HOW_TO_GET_IT);
      }
      // A clone's dist/cli.js, which Windows cannot start by itself.
      return named.endsWith(".js") ? Arrays.asList("node", named) : Arrays.asList(named);
    }
    for (String folder : folders()) {
      File file = new File(folder, IJ.isWindows() ? "kindred.cmd" : "kindred");
      if (file.isAbsolute() && file.isFile()) return Arrays.asList(file.getPath());
    }
    throw new KindredException("The kindred program was not found. " + HOW_TO_GET_IT);
  }

  /** A program that was started from the desktop seldom has the shell's PATH. */
  private static List<String> folders() {
    String path = System.getenv("PATH") == null ? "" : System.getenv("PATH");
    List<String> folders = new ArrayList<>(Arrays.asList(path.split(File.pathSeparator)));
    String home = System.getProperty("user.home");
    if (IJ.isWindows()) {
      folders.add(home + "/AppData/Local/Programs/Kindred/resources/bin");
      folders.add(System.getenv("ProgramFiles") + "/Kindred/resources/bin");
    } else if (IJ.isMacOSX()) {
      String app = "/Applications/Kindred.app/Contents/Resources/bin";
      folders.addAll(Arrays.asList(app, home + app, "/opt/homebrew/bin", "/usr/local/bin"));
    } else folders.addAll(Arrays.asList("/opt/Kindred/resources/bin", home + "/.local/bin"));
    return folders;
  }
}
