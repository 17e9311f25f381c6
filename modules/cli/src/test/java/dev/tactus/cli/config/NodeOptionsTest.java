package dev.tactus.cli.config;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class NodeOptionsTest {
  @ParameterizedTest
  @ValueSource(strings = {"--identity", "--trust"})
  @DisabledOnOs(OS.WINDOWS)
  void aFileThatIsReadAgainMustBeARegularOne(String flag) {
    NodeOptions options =
        CommandLine.populateCommand(new NodeOptions(), "--name", "a", flag, "/dev/null");
    assertThatIllegalArgumentException()
        .isThrownBy(options::builder)
        .withMessageContaining(flag + " needs a regular file");
  }
}
