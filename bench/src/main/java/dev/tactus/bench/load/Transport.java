package dev.tactus.bench.load;

import java.io.Serializable;

/** A system under test, with its settings. The receiver listens before the sender connects. */
public interface Transport extends Serializable {
  /** Opens the receiving end. */
  Port listen(Route route, Inbox inbox) throws Exception;

  /** Opens the sending end. The inbox gets the replies, if the goal has any. */
  Port connect(Route route, Inbox inbox) throws Exception;

  /** Whether each message must arrive, once and in order. */
  default boolean reliable() {
    return true;
  }

  /** Whether its JVMs need Netty 4.1 in place of 4.2. */
  default boolean needsOldNetty() {
    return false;
  }
}
