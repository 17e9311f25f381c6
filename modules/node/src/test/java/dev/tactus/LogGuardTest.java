package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.core.Appender;
import io.netty.buffer.ByteBufAllocator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.LoggerFactory;

@ExtendWith(LogGuard.class)
class LogGuardTest {
  @Test
  void aBufferLeakedOnPurposeIsCaught() throws InterruptedException {
    Logger root = (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
    Appender<?> console = root.getAppender("console");
    console.stop();
    try {
      ByteBufAllocator.DEFAULT.directBuffer(16);

      assertThat(LogGuard.findLeaks()).singleElement().asString().contains("LEAK");
    } finally {
      console.start();
    }
  }
}
