package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;

/** Fails tests during which an error is logged: an internal one, or a leak that Netty found. */
public final class LogGuard implements AfterEachCallback, AfterAllCallback {
  private static final BlockingQueue<String> ERRORS = new LinkedBlockingQueue<>();

  static {
    ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
    AppenderBase<ILoggingEvent> collector =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            if (event.getLevel() == Level.ERROR) {
              ERRORS.add(event.getFormattedMessage());
            }
          }
        };
    collector.start();
    ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).addAppender(collector);
  }

  @Override
  public void afterEach(ExtensionContext context) {
    assertThat(takeErrors()).as("errors in the log").isEmpty();
  }

  @Override
  public void afterAll(ExtensionContext context) throws InterruptedException {
    assertThat(findLeaks()).as("leaks").isEmpty();
  }

  /** Netty reports a leak at the first allocation after the collector has queued the buffer. */
  static List<String> findLeaks() throws InterruptedException {
    // References are queued a collection at a time, so the second marker follows all of the first.
    for (int collection = 0; collection < 2; collection++) {
      ReferenceQueue<Object> queue = new ReferenceQueue<>();
      WeakReference<Object> marker = new WeakReference<>(new Object(), queue);
      System.gc();
      assertThat(queue.remove(10_000)).isSameAs(marker);
    }
    ByteBufAllocator.DEFAULT.directBuffer(1).release();
    return takeErrors();
  }

  private static List<String> takeErrors() {
    List<String> errors = new ArrayList<>();
    ERRORS.drainTo(errors);
    return errors;
  }
}
