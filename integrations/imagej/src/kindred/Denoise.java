package kindred;

import ij.IJ;
import ij.ImagePlus;
import ij.Macro;
import ij.macro.Interpreter;
import ij.plugin.PlugIn;
import java.awt.GraphicsEnvironment;
import java.util.List;
import java.util.Map;

/** Plugins > Kindred Denoise: cleans the active image or hyperstack into a new one. */
public final class Denoise implements PlugIn {
  @Override
  public void run(String argument) {
    try {
      ImagePlus result = denoise(IJ.getImage(), Macro.getOptions());
      if (result == null) Macro.abort();
      else result.show();
    } catch (KindredException error) {
      fail(error.getMessage());
    }
  }

  /**
   * For scripts too. It takes a macro's options, or null to ask the user if there is a display.
   * It gives null if the user cancels.
   */
  public static ImagePlus denoise(ImagePlus source, String stated) throws KindredException {
    try (Engine engine = new Engine()) {
      Map<String, Object> options = chooseOptions(engine, stated);
      if (options == null) return null;
      Planes planes = new Planes(source);
      IJ.resetEscape();
      IJ.showStatus("Kindred is denoising. Esc stops it.");
      Map<String, Object> reply =
          engine.call(Json.of("type", "run", "array", planes.describe(), "options", options), planes);
      if (reply == null) return null;
      for (Map<String, Object> warning : Json.objects(reply.get("warnings"))) {
        IJ.log("Kindred: " + Engine.worded(warning));
      }
      return planes.result();
    } finally {
      IJ.showStatus("");
      IJ.showProgress(1.0);
    }
  }

  private static Map<String, Object> chooseOptions(Engine engine, String stated)
      throws KindredException {
    Map<String, Object> reply = engine.call(Json.of("type", "settings"), null);
    List<Map<String, Object>> settings = Json.objects(reply.get("settings"));
    if (stated == null && !GraphicsEnvironment.isHeadless()) return Options.fromDialog(settings);
    return Options.fromMacro(stated == null ? "" : stated, settings);
  }

  /** Either way, it ends a macro. */
  private static void fail(String message) {
    if (IJ.getInstance() != null) {
      // ImageJ's dialogs do not break lines, and would read a leading tag as HTML.
      IJ.error("Kindred", " " + message.replaceAll("(.{60,}?) ", "$1\n "));
      return;
    }
    // Under -batch, a dialog would wait for ever.
    IJ.log("Kindred: " + message);
    Interpreter.abort();
  }
}
