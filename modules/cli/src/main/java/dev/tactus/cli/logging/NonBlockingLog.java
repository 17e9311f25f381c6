package dev.tactus.cli.logging;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import ch.qos.logback.core.encoder.Encoder;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.LoggerFactory;

/**
 * A daemon's log, on standard error. While its reader is stalled, lines that find no room are
 * dropped and counted, so that no thread waits for it.
 *
 * <p>Threads: any thread logs, and Logback's worker writes. Loggers take the queue's monitor, which
 * is never held during a write.
 */
public final class NonBlockingLog implements AutoCloseable {
  private static final int MAX_QUEUED_LINES = 1024;

  /** How long the last lines get when the daemon ends. */
  private static final int FLUSH_MS = 1000;

  private final AtomicLong dropped = new AtomicLong();
  private final LoggerContext loggers;
  private final Queue queue = new Queue();
  private final Console console = new Console();
  private volatile Encoder<ILoggingEvent> format;

  private NonBlockingLog(LoggerContext loggers, LogConfigurator.Settings settings) {
    this.loggers = loggers;
    format = settings.encoder(loggers);
  }

  /**
   * Takes over the log. If the user has configured Logback, it serves a context that nobody logs
   * to.
   */
  public static NonBlockingLog open(LogConfigurator.Settings settings) {
    LoggerContext loggers =
        !LogConfigurator.isConfiguredByUser()
                && LoggerFactory.getILoggerFactory() instanceof LoggerContext own
            ? own
            : new LoggerContext();
    NonBlockingLog log = new NonBlockingLog(loggers, settings);
    log.install();
    log.apply(settings);
    return log;
  }

  public void apply(LogConfigurator.Settings settings) {
    format = settings.encoder(loggers);
    root().setLevel(settings.effectiveLevel());
  }

  public long droppedLines() {
    return dropped.get();
  }

  @Override
  public void close() {
    queue.stop();
  }

  private void install() {
    console.setContext(loggers);
    console.start();
    queue.setContext(loggers);
    queue.setQueueSize(MAX_QUEUED_LINES);
    queue.setDiscardingThreshold(0);
    queue.setNeverBlock(true);
    queue.setMaxFlushTime(FLUSH_MS);
    queue.addAppender(console);
    queue.start();
    root().detachAndStopAllAppenders();
    root().addAppender(queue);
  }

  private Logger root() {
    return loggers.getLogger(Logger.ROOT_LOGGER_NAME);
  }

  private final class Queue extends AsyncAppender {
    @Override
    protected synchronized void append(ILoggingEvent event) {
      if (getRemainingCapacity() == 0) {
        dropped.incrementAndGet();
      } else {
        super.append(event);
      }
    }
  }

  /**
   * Writes each line in the present format. Once it has caught up, it says how many are missing.
   */
  private final class Console extends UnsynchronizedAppenderBase<ILoggingEvent> {
    private long reported;

    @Override
    protected void append(ILoggingEvent event) {
      System.err.writeBytes(format.encode(event));
      long missing = dropped.get() - reported;
      if (missing > 0 && queue.getNumberOfElementsInQueue() == 0) {
        reported += missing;
        String text = "Dropped " + missing + " lines, because the log was not read in time";
        Logger logger = loggers.getLogger(NonBlockingLog.class);
        System.err.writeBytes(
            format.encode(new LoggingEvent(Logger.FQCN, logger, Level.WARN, text, null, null)));
      }
      System.err.flush();
    }
  }
}
