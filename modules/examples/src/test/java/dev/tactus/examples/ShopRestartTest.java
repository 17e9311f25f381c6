package dev.tactus.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the two services as processes, and kills each. */
class ShopRestartTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @TempDir Path folder;

  private final List<Process> started = new ArrayList<>();

  @AfterEach
  void killAll() {
    started.forEach(ShopRestartTest::kill);
  }

  @Test
  void eachOrderGetsOneInvoiceThroughACrashOfEachSide() throws Exception {
    String shopAt;
    String billingAt;
    try (DatagramSocket one = new DatagramSocket(0, LOOPBACK);
        DatagramSocket other = new DatagramSocket(0, LOOPBACK)) {
      shopAt = "127.0.0.1:" + one.getLocalPort();
      billingAt = "127.0.0.1:" + other.getLocalPort();
    }
    Process billing = start(Billing.class, billingAt, shopAt);
    Process shop = start(Shop.class, shopAt, billingAt);
    order(shop, "tea");
    awaitOutput(Shop.class, "billed: tea");

    kill(billing);
    order(shop, "milk");
    awaitOutput(Shop.class, "accepted: milk");
    kill(shop);
    assertThat(invoices()).containsExactly("tea");

    start(Billing.class, billingAt, shopAt);
    order(start(Shop.class, shopAt, billingAt), "sugar");
    awaitOutput(Shop.class, "(?s)billed: milk.*billed: sugar");
    assertThat(invoices()).containsExactlyInAnyOrder("tea", "milk", "sugar");

    int port = Integer.parseInt(awaitOutput(Billing.class, "TCP port (\\d+)\\R").group(1));
    try (Socket meters = new Socket(LOOPBACK, port)) {
      assertThat(new String(meters.getInputStream().readAllBytes(), UTF_8))
          .contains("invoices(COUNTER)[]; count=2.0", "tactus.peers(", "tactus.store.");
    }
  }

  private Process start(Class<?> service, String own, String other) throws IOException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-XX:TieredStopAtLevel=1",
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                service.getName(),
                folder.resolve(service.getSimpleName()).toString(),
                own,
                other)
            .redirectErrorStream(true)
            .redirectOutput(output(service).toFile())
            .start();
    started.add(process);
    return process;
  }

  private static void kill(Process process) {
    process.destroyForcibly().onExit().join();
  }

  private static void order(Process shop, String item) throws IOException {
    shop.getOutputStream().write((item + "\n").getBytes(UTF_8));
    shop.getOutputStream().flush();
  }

  private Path output(Class<?> service) {
    return folder.resolve(service.getSimpleName() + ".log");
  }

  private Matcher awaitOutput(Class<?> service, String regex) throws IOException {
    Pattern pattern = Pattern.compile(regex);
    await()
        .atMost(Duration.ofSeconds(40))
        .untilAsserted(() -> assertThat(output(service)).content().containsPattern(pattern));
    Matcher found = pattern.matcher(Files.readString(output(service)));
    assertThat(found.find()).isTrue();
    return found;
  }

  private List<String> invoices() throws IOException {
    List<String> orders = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder.resolve("Billing/invoices"))) {
      for (Path file : files.toList()) {
        orders.add(Files.readString(file).strip());
      }
    }
    return orders;
  }
}
