package dev.tactus.cli.mqtt;

import dev.tactus.cli.DaemonProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A sidecar with a store and a lossy link, which comes back on the same ports. */
final class RestartableSidecar implements AutoCloseable {
  private final Path folder;
  private final String settings;
  private final long seed;
  private String udp = "127.0.0.1:0";
  private String mqtt = "127.0.0.1:0";
  private DaemonProcess daemon;

  RestartableSidecar(Path folder, String settings, long seed) throws IOException {
    this.folder = Files.createDirectories(folder);
    this.settings = settings;
    this.seed = seed;
    start();
    udp = daemon.address("udp");
    mqtt = daemon.address("mqtt");
  }

  String udp() {
    return udp;
  }

  String mqtt() {
    return mqtt;
  }

  void start() throws IOException {
    List<String> words = List.of("sidecar", "--config", writeConfig(10).toString());
    String temporary = "-Xmx128m -Djava.io.tmpdir=" + folder;
    daemon = DaemonProcess.start(folder, Map.of("JAVA_OPTS", temporary), words);
  }

  void awaitReady() throws IOException {
    daemon.awaitLog("is ready");
  }

  void setLoss(int percent) throws Exception {
    writeConfig(percent);
    daemon.signal("HUP");
  }

  void stop(String signal) throws Exception {
    daemon.signal(signal);
    daemon.process().waitFor();
  }

  private Path writeConfig(int lossPercent) throws IOException {
    String config =
        """
        %s
        bind: %s
        mqtt: %s
        http: 127.0.0.1:0
        data-dir: data
        drain-timeout: 1s
        faults: loss=%d%%,delay=5ms,seed=%d
        """
            .formatted(settings, udp, mqtt, lossPercent, seed);
    return Files.writeString(folder.resolve("sidecar.yaml"), config);
  }

  @Override
  public void close() {
    daemon.close();
  }
}
