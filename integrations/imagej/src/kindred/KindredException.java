package kindred;

/** A failure that the user can act on. Its message says what happened, why, and what to do. */
public final class KindredException extends Exception {
  private static final long serialVersionUID = 1;

  KindredException(String message) {
    super(message);
  }
}
