package dev.tactus.cli.promise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PromisedNamesTest {
  @TempDir Path folder;

  @Test
  void aRemovalFailsEvenWhileRecording() throws IOException {
    Path file = Files.writeString(folder.resolve("list.txt"), "--gone\n--kept\n");
    PromisedNames promised = new PromisedNames(file);
    promised.add("--kept");

    assertThatThrownBy(() -> promised.check(true)).hasMessageContainingAll("--gone", "for good");
    assertThat(file).hasContent("--gone\n--kept\n");
  }

  @Test
  void anAdditionFailsUntilItIsRecorded() throws IOException {
    PromisedNames promised =
        new PromisedNames(Files.writeString(folder.resolve("list.txt"), "--kept\n"));
    promised.add("--kept");
    promised.add("--new");

    assertThatThrownBy(() -> promised.check(false))
        .hasMessageContainingAll("--new", "-Dtactus.record=true");
    promised.check(true);
    promised.check(false);
    assertThat(promised.recorded()).containsExactly("--kept", "--new");
  }
}
