package dev.tactus.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class HelpTest {
  private static final Pattern EXAMPLE = Pattern.compile("\\btactus ([^)\\n]*)");

  private record Output(int status, String out, String err) {}

  private static Output run(CommandLine command, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = command.setOut(new PrintWriter(out)).setErr(new PrintWriter(err)).execute(args);
    return new Output(status, out.toString(), err.toString());
  }

  private static Output run(String line) {
    String[] args = words(line);
    return run(Main.commandLineFor(args), args);
  }

  private static String[] words(String line) {
    return line.isBlank() ? new String[0] : line.strip().split(" +");
  }

  private static Stream<CommandLine> withDescendants(CommandLine command) {
    return Stream.concat(
        Stream.of(command),
        command.getSubcommands().values().stream().flatMap(HelpTest::withDescendants));
  }

  static Stream<String> commands() {
    return withDescendants(Main.commandLine())
        .map(command -> command.getCommandSpec().qualifiedName().replace("tactus", "").strip());
  }

  @ParameterizedTest(name = "tactus {0}")
  @MethodSource("commands")
  void eachHelpHasExamplesThatItsCommandAccepts(String command) {
    Output help = run(command + " --help");
    assertThat(help.status()).isZero();
    assertThat(help.out()).contains("\nExample");

    String footer = help.out().substring(help.out().indexOf("\nExample")).replace("\\\n", "");
    List<String> examples = EXAMPLE.matcher(footer).results().map(one -> one.group(1)).toList();
    assertThat(examples).anyMatch(example -> example.startsWith(command));
    examples.forEach(example -> Main.commandLine().parseArgs(words(example)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "--help", "-V", "help", "help send", "send -h", "-h send", "chaos", "sned"})
  void readingFewerCommandsChangesNoAnswer(String line) {
    assertThat(run(line)).isEqualTo(run(Main.commandLine(), words(line)));
  }

  @Test
  void withoutACommandItListsThem() {
    Output output = run("");
    assertThat(output.status()).isEqualTo(2);
    assertThat(output.out()).isEmpty();
    assertThat(output.err()).contains("Missing required subcommand", "demo", "Examples:");
  }

  @Test
  void theVersionIsTheBuilds() {
    assertThat(run("--version").out()).matches("tactus \\d+\\.\\d+\\.\\d+\\S*\\R");
  }

  @ParameterizedTest
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "it needs Bash")
  @CsvSource({
    "si, sidecar simulate",
    "chaos pr, proxy",
    "send --dead, --deadline",
    "listen --prices me, metered",
    "sidecar --strategy rec, receiver receiver-heartbeat"
  })
  void bashCompletes(String typed, String offered, @TempDir Path folder) throws Exception {
    Path script = Files.writeString(folder.resolve("completion"), run("completion").out());
    String pressTab =
        """
        . "$0"
        COMP_LINE="tactus $1" COMP_WORDS=(tactus $1) COMP_POINT=${#COMP_LINE}
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _complete_tactus
        echo "${COMPREPLY[@]}"
        """;
    Process bash = new ProcessBuilder("bash", "-c", pressTab, script.toString(), typed).start();
    assertThat(words(new String(bash.getInputStream().readAllBytes()))).isEqualTo(words(offered));
  }
}
