package kindred;

import ij.CompositeImage;
import ij.ImagePlus;
import ij.ImageStack;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** An image as the planes that the engine reads, and the result that is made of it. */
final class Planes {
  private final ImagePlus source;
  private final ImageStack stack;
  private final int area;
  /** ImageJ adds 32768 to signed 16-bit samples, which flips their first bit. */
  private final int flip;

  private final ImageStack clean;

  Planes(ImagePlus source) {
    this.source = source;
    stack = source.getStack();
    area = source.getWidth() * source.getHeight();
    flip = source.getCalibration().isSigned16Bit() ? 0x8000 : 0;
    clean = new ImageStack(source.getWidth(), source.getHeight(), stack.getSize());
  }

  /** ImageJ's planes run through the channels first, then depth, then time. */
  Map<String, Object> describe() {
    int[] size = source.getDimensions();
    List<Integer> shape =
        new ArrayList<>(Arrays.asList(size[4], size[3], size[2], size[1], size[0]));
    boolean isColour = source.getBitDepth() == 24;
    if (isColour) shape.add(3);
    return Json.of("dtype", dtype(), "shape", shape, "axes", isColour ? "TZCYXS" : "TZCYX");
  }

  private String dtype() {
    if (source.getBitDepth() == 16) return flip == 0 ? "uint16" : "int16";
    return source.getBitDepth() == 32 ? "float32" : "uint8";
  }

  byte[] read(int index) throws KindredException {
    Object pixels = stack.getPixels(index + 1);
    if (pixels instanceof byte[]) return (byte[]) pixels;
    long length = (long) area * source.getBitDepth() / 8;
    if (length >= Integer.MAX_VALUE) {
      throw new KindredException("A plane is over 2 GB. Save it, and use the command line.");
    }
    ByteBuffer bytes = ByteBuffer.allocate((int) length).order(ByteOrder.LITTLE_ENDIAN);
    if (pixels instanceof float[]) bytes.asFloatBuffer().put((float[]) pixels);
    else if (pixels instanceof short[]) {
      for (short sample : (short[]) pixels) bytes.putShort((short) (sample ^ flip));
    } else {
      for (int rgb : (int[]) pixels) {
        bytes.put((byte) (rgb >> 16)).put((byte) (rgb >> 8)).put((byte) rgb);
      }
    }
    return bytes.array();
  }

  void beginResult(Map<String, Object> array) throws KindredException {
    if (array.get("dtype").equals(dtype())) return;
    throw new KindredException("The result must have the image's bit depth. Use Image > Type.");
  }

  void write(int index, byte[] plane) {
    clean.setPixels(pixelsOf(ByteBuffer.wrap(plane).order(ByteOrder.LITTLE_ENDIAN)), index + 1);
    clean.setSliceLabel(stack.getSliceLabel(index + 1), index + 1);
  }

  private Object pixelsOf(ByteBuffer bytes) {
    switch (source.getBitDepth()) {
      case 16:
        short[] shorts = new short[area];
        for (int at = 0; at < area; at++) shorts[at] = (short) (bytes.getShort() ^ flip);
        return shorts;
      case 24:
        int[] colours = new int[area];
        for (int at = 0; at < area; at++) {
          colours[at] =
              0xff000000 | (bytes.get() & 255) << 16 | (bytes.get() & 255) << 8 | bytes.get() & 255;
        }
        return colours;
      case 32:
        float[] floats = new float[area];
        bytes.asFloatBuffer().get(floats);
        return floats;
      default:
        return bytes.array();
    }
  }

  /** With the source's calibration, LUTs, display ranges and position. */
  ImagePlus result() {
    ImagePlus result = source.createImagePlus();
    clean.setColorModel(source.getProcessor().getColorModel());
    result.setStack(resultTitle(), clean);
    result.setDimensions(source.getNChannels(), source.getNSlices(), source.getNFrames());
    result.setOpenAsHyperStack(source.isHyperStack());
    if (source.isComposite()) {
      CompositeImage composite = new CompositeImage(result, ((CompositeImage) source).getMode());
      composite.copyLuts(source);
      result = composite;
    } else if (source.getBitDepth() != 24) {
      result.getProcessor().setLut(source.getProcessor().getLut());
      result.setDisplayRange(source.getDisplayRangeMin(), source.getDisplayRangeMax());
    }
    result.setPosition(source.getC(), source.getZ(), source.getT());
    return result;
  }

  private String resultTitle() {
    return source.getTitle().replaceFirst("(?i)((\\.ome)?\\.[a-z][a-z0-9]{1,3})?$", "-denoised$0");
  }
}
