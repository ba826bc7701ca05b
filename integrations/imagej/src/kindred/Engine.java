package kindred;

import static java.nio.charset.StandardCharsets.UTF_8;

import ij.IJ;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** A running "kindred pipe", for one call at a time. docs/pipe.md has the protocol. */
final class Engine implements AutoCloseable {
  private static final int PROTOCOL = 1;
  private static final int PATIENCE_SECONDS = 5;

  private final String name;
  private final File errors;
  private final Process process;
  private final DataInputStream replies;
  /** The engine may be writing while it is written to, so that has a thread of its own. */
  private final ExecutorService writer = Executors.newSingleThreadExecutor();

  private boolean isGreeted;
  private int lastId;

  Engine() throws KindredException {
    List<String> command = new ArrayList<>(Program.find());
    name = command.get(command.size() - 1);
    command.addAll(Arrays.asList("pipe", "--protocol", String.valueOf(PROTOCOL)));
    ProcessBuilder builder = new ProcessBuilder(command);
    // npm puts its commands beside the node that they need.
    String beside = new File(name).getAbsoluteFile().getParent();
    builder.environment().merge("PATH", beside, (path, more) -> path + File.pathSeparator + more);
    try {
      errors = File.createTempFile("kindred", ".log");
      errors.deleteOnExit();
      process = builder.redirectError(errors).start();
    } catch (IOException error) {
      throw new KindredException(error.getMessage() + ". " + Program.HOW_TO_GET_IT);
    }
    replies = new DataInputStream(new BufferedInputStream(process.getInputStream()));
  }

  /** Gives the last reply, or null if Esc was pressed. {@code planes} is null without an image. */
  Map<String, Object> call(Map<String, Object> request, Planes planes) throws KindredException {
    int id = ++lastId;
    try {
      if (!isGreeted) checkGreeting();
      request.put("id", id);
      send(request, new byte[0]);
      while (true) {
        Map<String, Object> reply = Json.parse(readLine());
        String type = (String) reply.get("type");
        if (type.equals("done")) return reply;
        if (type.equals("failed")) throw new KindredException(worded(reply));
        // Closing the engine stops its work.
        if (planes != null && IJ.escapePressed()) return null;
        byte[] bytes = new byte[whole(reply, "bytes")];
        replies.readFully(bytes);
        int index = whole(reply, "index");
        if (type.equals("read")) {
          bytes = planes.read(index);
          send(Json.of("type", "plane", "id", id, "index", index, "bytes", bytes.length), bytes);
        } else if (type.equals("result")) planes.beginResult(Json.object(reply.get("array")));
        else if (type.equals("plane")) planes.write(index, bytes);
        else if (type.equals("progress")) IJ.showProgress((Double) reply.get("fraction"));
      }
    } catch (IOException error) {
      throw explainEnd();
    }
  }

  /** A warning or a failure, with its advice as a macro's option. */
  static String worded(Map<String, Object> remark) {
    Map<String, Object> advice = Json.object(remark.get("advice"));
    if (advice == null) return (String) remark.get("text");
    Object value = advice.getOrDefault("value", true);
    String option = advice.get("option") + (value.equals(true) ? "" : "=" + value);
    return remark.get("text") + " " + advice.get("purpose") + ", set " + option + ".";
  }

  @Override
  public void close() {
    stop();
    errors.delete();
  }

  private void checkGreeting() throws IOException, KindredException {
    String line = readLine();
    int protocol;
    try {
      protocol = ((Double) Json.parse(line).get("protocol")).intValue();
    } catch (RuntimeException error) {
      throw new KindredException(name + " did not answer as Kindred. " + Program.HOW_TO_GET_IT);
    }
    if (protocol != PROTOCOL) {
      throw new KindredException(
          name + " speaks protocol " + protocol + ", and this plugin " + PROTOCOL
              + ". Install both from the same version of Kindred.");
    }
    isGreeted = true;
  }

  private static int whole(Map<String, Object> message, String field) {
    return ((Number) message.getOrDefault(field, 0)).intValue();
  }

  private String readLine() throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next; (next = replies.read()) != '\n'; line.write(next)) {
      if (next < 0) throw new EOFException();
    }
    return new String(line.toByteArray(), UTF_8);
  }

  /** A broken pipe shows as the end of the replies. */
  private void send(Map<String, Object> message, byte[] bytes) {
    writer.submit(
        () -> {
          OutputStream input = process.getOutputStream();
          input.write((Json.format(message) + "\n").getBytes(UTF_8));
          input.write(bytes);
          input.flush();
          return null;
        });
  }

  /** The engine ends when its input does. */
  private void stop() {
    if (writer.isShutdown()) return;
    writer.submit(
        () -> {
          process.getOutputStream().close();
          return null;
        });
    writer.shutdown();
    try {
      replies.close();
      if (process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) return;
    } catch (IOException | InterruptedException error) {
      // It is ended all the same.
    }
    process.destroyForcibly();
  }

  private KindredException explainEnd() {
    stop();
    String why = process.isAlive() ? "it does not answer" : "exit code " + process.exitValue();
    try {
      String said = new String(Files.readAllBytes(errors.toPath()), UTF_8).trim();
      if (!said.isEmpty()) why += ": " + said.substring(Math.max(said.length() - 500, 0));
    } catch (IOException error) {
      // The exit code is all that is known.
    }
    return new KindredException(
        isGreeted
            ? "Kindred's engine stopped (" + why + "). If memory ran out, close some images."
            : name + " did not start (" + why + "). If it has no command \"pipe\", it is older"
                + " than this plugin: install both from the same version of Kindred.");
  }
}
