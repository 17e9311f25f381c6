package dev.tactus.protocol.wire;

/** The types of frame in a packet. WANT, CREDIT and LIMIT are flow control. */
public final class FrameType {
  /** Fills the rest of the packet. */
  public static final int PADDING = 0;

  public static final int ACK = 1;
  public static final int CHALLENGE = 2;
  public static final int RESPONSE = 3;
  public static final int GOODBYE = 4;

  public static final int HEARTBEAT = 5;
  public static final int ASK_HEARTBEATS = 6;

  // From the sender of messages.
  public static final int ASK_REQUESTS = 7;
  public static final int OPEN = 8;
  public static final int MESSAGES = 9;
  public static final int FRAGMENT = 10;
  public static final int SKIP = 11;
  public static final int WANT = 12;
  public static final int CLOSE = 13;

  // From their receiver.
  public static final int REQUEST = 14;
  public static final int CONFIRM = 15;
  public static final int REJECT = 16;
  public static final int CREDIT = 17;

  /** Types from here on carry their length, so that a version that lacks them can skip them. */
  public static final int FIRST_EXTENSION = 64;

  /** From the receiver of messages: a stream's credit, which may be lower than before. */
  public static final int LIMIT = 64;

  /** The receiver of this frame has gone back to an earlier state. The session ends. */
  public static final int ROLLBACK = 65;

  /** No frame of a type, a stream and up to three numbers is longer. */
  public static final int SMALL_FRAME_BYTES = 33;

  /** Follows the OPEN of a stream of stored messages: how to retry a handler that throws. */
  public static final int RETRY = 66;

  // Coded repair: the first two from the sender of messages, and the third from their receiver.
  public static final int SOURCE = 67;
  public static final int REPAIR = 68;
  public static final int RECOVERED = 69;

  /** When a packet of sources or repair left. */
  public static final int CLOCK = 70;

  /** From the sender of messages: drop this one, unless the application has taken it. */
  public static final int WITHDRAW = 72;

  /** Comes right before a MESSAGES or FRAGMENT frame whose messages begin with {@link Metadata}. */
  public static final int METADATA = 73;

  /** The sender's budget, which what it is sent must fit too. */
  public static final int BUDGET = 80;

  // Several paths: a packet's place among those of all paths, the sender's link, and its budget.
  public static final int ORDER = 81;
  public static final int LINK = 82;
  public static final int LINK_BUDGET = 83;

  private FrameType() {}
}
