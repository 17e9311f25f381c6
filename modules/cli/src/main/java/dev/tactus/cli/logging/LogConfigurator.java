package dev.tactus.cli.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.spi.ContextAwareBase;

/**
 * Sends the log to standard error, at the level in the system property {@code tactus.log}. Logback
 * is configured in code, because parsing XML would slow every start.
 */
public final class LogConfigurator extends ContextAwareBase implements Configurator {
  private static final String PATTERN = "%d{HH:mm:ss.SSS} %-5level %replace(%msg){'\\p{Cc}','?'}%n";

  /** For the service loader. */
  public LogConfigurator() {}

  @Override
  public ExecutionStatus configure(LoggerContext loggers) {
    if (isConfiguredByUser()) {
      return ExecutionStatus.INVOKE_NEXT_IF_ANY;
    }
    install(loggers, new Settings(false, Level.INFO));
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /** A format and a level that the user chose. */
  public record Settings(boolean json, Level level) {
    /** Reads the values of {@code --log-format} and {@code --log-level}. */
    public static Settings of(String format, String level) {
      if (!format.matches("(?i)text|json")) {
        throw new IllegalArgumentException(
            "--log-format must be text or json, but is '" + format + "'");
      }
      if (!level.matches("(?i)error|warn|info|debug")) {
        throw new IllegalArgumentException(
            "--log-level must be error, warn, info or debug, but is '" + level + "'");
      }
      return new Settings(format.equalsIgnoreCase("json"), Level.toLevel(level));
    }

    Level effectiveLevel() {
      return Level.toLevel(System.getProperty("tactus.log"), level);
    }

    Encoder<ILoggingEvent> encoder(LoggerContext loggers) {
      Encoder<ILoggingEvent> encoder = json ? new JsonLogEncoder() : text();
      encoder.setContext(loggers);
      encoder.start();
      return encoder;
    }
  }

  static boolean isConfiguredByUser() {
    return System.getProperty("logback.configurationFile") != null;
  }

  private static Encoder<ILoggingEvent> text() {
    PatternLayoutEncoder encoder = new PatternLayoutEncoder();
    encoder.setPattern(PATTERN);
    return encoder;
  }

  private static void install(LoggerContext loggers, Settings settings) {
    ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
    console.setContext(loggers);
    console.setName("console");
    console.setTarget("System.err");
    console.setEncoder(settings.encoder(loggers));
    console.start();

    Logger root = loggers.getLogger(Logger.ROOT_LOGGER_NAME);
    root.addAppender(console);
    root.setLevel(settings.effectiveLevel());
    loggers.getLogger("io.netty").setLevel(Level.WARN);
  }
}
