package dev.tactus.protocol.wire;

/** Bytes that break the wire format or its limits. A flood makes many, so it has no stack trace. */
public final class MalformedException extends Exception {
  private static final long serialVersionUID = 1;

  public MalformedException(String what) {
    super(what, null, false, false);
  }
}
