package dev.tactus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;

/** Runs each test in a JVM with a network namespace of its own, which ends with that JVM. */
final class OwnNetwork implements InvocationInterceptor {
  private static final String INSIDE = "tactus.ownNetwork";
  private static final long PATIENCE_SECONDS = 55;

  @Override
  public void interceptTestMethod(
      Invocation<Void> invocation,
      ReflectiveInvocationContext<Method> call,
      ExtensionContext context)
      throws IOException, InterruptedException {
    invocation.skip();
    TransportKind.need(isPossible(), "this needs root, unshare, ip and nft");
    Path log = Files.createTempFile("own-network", ".log");
    Process jvm =
        new ProcessBuilder(
                "unshare",
                "--net",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-D" + INSIDE + "=true",
                "-cp",
                System.getProperty("java.class.path"),
                OwnNetwork.class.getName(),
                call.getTargetClass().getName(),
                call.getExecutable().getName())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      boolean passed = jvm.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS) && jvm.exitValue() == 0;
      assertThat(passed).withFailMessage("%s", Files.readString(log)).isTrue();
    } finally {
      jvm.destroyForcibly();
      Files.delete(log);
    }
  }

  /** Runs the test whose class and method are named. */
  public static void main(String[] args) {
    try {
      sh("ip link set lo up");
      Class<?> type = Class.forName(args[0]);
      SocketTest test = (SocketTest) type.getDeclaredConstructor().newInstance();
      LogGuard guard = new LogGuard();
      type.getDeclaredMethod(args[1]).invoke(test);
      test.closeAll();
      guard.afterEach(null);
      System.exit(0);
    } catch (Throwable e) {
      e.printStackTrace();
      System.exit(1);
    }
  }

  /** Runs commands that change the namespace. */
  static void sh(String script) throws IOException, InterruptedException {
    assertThat(Boolean.getBoolean(INSIDE)).as("in a namespace of its own").isTrue();
    Process shell = new ProcessBuilder("sh", "-ec", script).redirectErrorStream(true).start();
    String output = new String(shell.getInputStream().readAllBytes(), UTF_8);
    assertThat(shell.waitFor()).as("%s: %s", script, output).isZero();
  }

  private static boolean isPossible() throws InterruptedException {
    try {
      ProcessBuilder trial =
          new ProcessBuilder(
              "unshare", "--net", "sh", "-ec", "ip link set lo up; nft list ruleset");
      return trial.start().waitFor() == 0;
    } catch (IOException noUnshare) {
      return false;
    }
  }
}
