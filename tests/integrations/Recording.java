import ij.IJ;
import ij.ImageJ;
import ij.gui.GenericDialog;
import ij.plugin.frame.Recorder;
import java.awt.Checkbox;
import java.awt.Choice;
import java.awt.Window;
import java.awt.event.ActionEvent;
import java.io.File;

/** Uses the menu and the dialog as a user would, prints what was recorded, and replays it. */
public class Recording {
  public static void main(String[] arguments) throws Exception {
    new ImageJ(ImageJ.EMBEDDED);
    String folder = new File("").getAbsolutePath();
    IJ.open(folder + "/source.tif");
    Recorder recorder = new Recorder();
    IJ.doCommand("Kindred Denoise...");

    GenericDialog dialog = waitForDialog();
    ((Choice) dialog.getChoices().get(0)).select("fast");
    for (Object each : dialog.getCheckboxes()) {
      Checkbox box = (Checkbox) each;
      box.setState(box.getLabel().equals("Hot pixels"));
    }
    dialog.actionPerformed(new ActionEvent(dialog.getButtons()[0], 0, ""));
    while (!recorder.getText().contains("Kindred")) Thread.sleep(50);
    String macro = recorder.getText();
    System.out.println(macro);
    IJ.saveAsTiff(ij.WindowManager.getImage("source-denoised.tif"), folder + "/clicked.tif");

    IJ.runMacro("selectImage('source.tif');" + macro + "save('" + folder + "/replayed.tif');");
    System.exit(0);
  }

  private static GenericDialog waitForDialog() throws InterruptedException {
    for (; ; Thread.sleep(50)) {
      for (Window window : Window.getWindows()) {
        if (window instanceof GenericDialog && window.isShowing()) return (GenericDialog) window;
      }
    }
  }
}
