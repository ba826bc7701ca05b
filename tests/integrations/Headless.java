import ij.ImagePlus;
import ij.Macro;
import ij.WindowManager;
import ij.io.FileSaver;
import ij.io.Opener;
import ij.macro.Interpreter;

/** Runs the command as run() does, but without ImageJ's menus, which need a display. */
public class Headless {
  public static void main(String[] arguments) {
    Interpreter.batchMode = true;
    new Opener().openImage("source.tif").show();
    Thread.currentThread().setName("Run$_main");
    Macro.setOptions("preset=fast");
    new kindred.Denoise().run("");
    ImagePlus result = WindowManager.getCurrentImage();
    new FileSaver(result).saveAsTiff("clean.tif");
  }
}
