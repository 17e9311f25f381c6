import org.jspecify.annotations.NullMarked;

/** Reliable messaging over UDP, at the least expected cost. Start at {@link dev.tactus.Node}. */
@NullMarked
module dev.tactus {
  requires transitive dev.tactus.faults;
  requires transitive dev.tactus.model;
  requires transitive io.netty.transport;
  requires transitive micrometer.core;
  requires transitive micrometer.observation;
  requires dev.tactus.protocol;
  requires io.netty.buffer;
  requires io.netty.common;
  requires io.netty.transport.classes.epoll;
  requires io.netty.transport.unix.common;
  requires micrometer.commons;
  requires org.slf4j;

  // These hold only native libraries, which the module path hides unless they are required.
  requires io.netty.transport.epoll.linux.aarch_64;
  requires io.netty.transport.epoll.linux.x86_64;

  exports dev.tactus;
  exports dev.tactus.internal.idempotency to
      dev.tactus.sidecar,
      dev.tactus.store;
  exports dev.tactus.internal.input to
      dev.tactus.store;
  exports dev.tactus.internal.io to
      dev.tactus.store;
  exports dev.tactus.internal.receive to
      dev.tactus.sidecar;
  exports dev.tactus.internal.spi to
      dev.tactus.store;
  exports dev.tactus.internal.threads to
      dev.tactus.store;
}
