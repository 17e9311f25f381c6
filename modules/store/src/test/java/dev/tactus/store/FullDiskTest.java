package dev.tactus.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.tactus.Node;
import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Runs on a tmpfs of 8 MiB, which needs root. */
class FullDiskTest extends Rig {
  private Path disk;
  private boolean mounted;

  @BeforeEach
  void mount() throws Exception {
    disk = Files.createDirectory(temp.resolve("disk"));
    mounted = run("mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", disk.toString());
    if ("true".equals(System.getenv("CI"))) {
      assertThat(mounted).as("mounted a tmpfs").isTrue();
    }
    Assumptions.assumeTrue(mounted, "mounting a tmpfs needs root on Linux");
  }

  @AfterEach
  void unmount() throws Exception {
    assertThat(!mounted || run("umount", "-l", disk.toString())).isTrue();
  }

  private static boolean run(String... command) throws InterruptedException {
    try {
      return new ProcessBuilder(command).start().waitFor() == 0;
    } catch (IOException missing) {
      return false;
    }
  }

  private void fillDisk() {
    assertThatThrownBy(
            () -> {
              try (OutputStream out = Files.newOutputStream(disk.resolve("filler"))) {
                for (int i = 0; i < 4096; i++) {
                  out.write(new byte[4096]);
                }
              }
            })
        .isInstanceOf(IOException.class);
  }

  private static CompletableFuture<Void> store(Node a, int number) {
    return a.send("b", "c", bytes(String.format("%-50000d", number)), STORED);
  }

  private static boolean succeeds(CompletableFuture<Void> send) {
    return get(send.handle((done, failure) -> failure == null));
  }

  @Test
  void aStoreThatFillsItsOwnDiskRefusesSendsDrainsAndTakesAgain() {
    Store store = Store.at(disk);
    Node a = start(a().store(store));
    int stored = 0;
    while (stored < 1000 && succeeds(store(a, stored))) {
      stored++;
    }
    assertThat(stored).isBetween(50, 167);
    SendException refusal = failure(store(a, -1));
    assertThat(refusal).hasMessageContaining("is full");
    assertThat(List.of(refusal.reason(), refusal.mayHaveBeenDelivered()))
        .containsExactly(Reason.NOT_STORED, false);

    listen(b());
    assertThat(takeTexts(stored)).isEqualTo(numbers(0, stored));
    until(() -> succeeds(store(a, 1000)));
    assertThat(takeTexts(1)).containsExactly("1000");
  }

  @Test
  void aSenderWhoseDiskOthersFillRecoversOnceThereIsRoom() throws IOException {
    Store store = Store.at(disk);
    Node a = start(a().store(store));
    storeNumbers(a, 0, 20, 1000);
    fillDisk();
    assertThat(failure(store(a, -1))).hasMessageContaining("is full");
    assertThat(store.status().trouble()).isPresent();
    listen(b());
    assertThat(takeTexts(20)).isEqualTo(numbers(0, 20));

    Files.delete(disk.resolve("filler"));
    until(() -> store.status().trouble().isEmpty() && backlog(store) == 0);
    get(store(a, 20));
    assertThat(takeTexts(1)).containsExactly("20");
  }

  @Test
  void aReceiverWithAFullDiskConfirmsNothingUntilThereIsRoom() throws IOException {
    Store store = Store.at(disk);
    listen(b().store(store));
    fillDisk();
    Node a = start(a());
    List<CompletableFuture<Void>> sends =
        numbers(0, 20).stream().map(text -> a.send("b", "c", bytes(text))).toList();
    until(() -> store.status().trouble().isPresent());
    await()
        .during(Duration.ofMillis(700))
        .until(() -> sends.stream().noneMatch(CompletableFuture::isDone) && received.isEmpty());

    Files.delete(disk.resolve("filler"));
    sends.forEach(Rig::get);
    assertThat(takeTexts(20)).isEqualTo(numbers(0, 20));
  }
}
