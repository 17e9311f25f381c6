package dev.tactus.bench.load;

import java.io.Serializable;
import java.util.List;

/** A system under test, with its settings. The receiver listens before the sender connects. */
public interface BenchTransport extends Serializable {
  /** Opens the receiving end. */
  TransportConnection listen(ConnectionSpec spec, MessageSink sink) throws Exception;

  /** Opens the sending end. The sink gets the replies, if the pattern has any. */
  TransportConnection connect(ConnectionSpec spec, MessageSink sink) throws Exception;

  /** The settings to try on each link, for a system whose users must pick them. */
  default List<BenchTransport> variants() {
    return List.of(this);
  }

  /** Whether each message must arrive, once and in order. */
  default boolean reliable() {
    return true;
  }

  /** Whether its JVMs need Netty 4.1 in place of 4.2. */
  default boolean needsOldNetty() {
    return false;
  }
}
