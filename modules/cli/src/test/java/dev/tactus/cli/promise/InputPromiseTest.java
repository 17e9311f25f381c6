package dev.tactus.cli.promise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.tactus.cli.CommandResult;
import dev.tactus.cli.DaemonProcess;
import dev.tactus.cli.Main;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.OptionSpec;

/** What users type: flags, config keys, variables and faults. */
@Timeout(120)
class InputPromiseTest {
  private static final String UNKNOWN = "no-such-key";

  @TempDir Path folder;

  @Test
  void commandsAndFlags() throws IOException {
    PromisedNames promised = new PromisedNames("flags");
    addFlags(promised, Main.commandLine());
    promised.check();
  }

  private static void addFlags(PromisedNames promised, CommandLine command) {
    String name = command.getCommandSpec().qualifiedName();
    promised.add(name);
    for (OptionSpec option : command.getCommandSpec().options()) {
      for (String flag : option.inherited() ? new String[0] : option.names()) {
        addArgument(
            promised, name + " " + flag + (option.arity().max() > 0 ? " VALUE" : ""), option);
      }
    }
    command
        .getCommandSpec()
        .positionalParameters()
        .forEach(each -> addArgument(promised, name + " ARGUMENT " + each.index().min(), each));
    command.getSubcommands().values().forEach(below -> addFlags(promised, below));
  }

  private static void addArgument(PromisedNames promised, String line, ArgSpec argument) {
    promised.add(line + (argument.required() ? " (required)" : ""));
    if (argument.isMultiValue()) {
      promised.add(line + " (repeatable)");
    }
  }

  @Test
  void configKeys() throws IOException {
    PromisedNames promised = new PromisedNames("config");
    for (String key : candidates()) {
      if (isKnown(key + ": x")) {
        promised.add(key);
      }
      if (isKnown("channels: {c: {" + key + ": x}}")) {
        promised.add("channels.NAME." + key);
      }
    }
    assertThat(isKnown(UNKNOWN + ": x")).isFalse();
    promised.check();
  }

  private boolean isKnown(String yaml) throws IOException {
    Path file = Files.writeString(folder.resolve("sidecar.yaml"), yaml);
    return !CommandResult.execute("sidecar --check --config", file).err().contains("unknown key");
  }

  @Test
  void variables() throws Exception {
    Map<String, String> variables = new HashMap<>();
    candidates().forEach(key -> variables.put(variable(key), "x"));
    variables.put(variable(UNKNOWN), "x");
    variables.put(
        "TACTUS_CONFIG", Files.writeString(folder.resolve("empty.yaml"), "{}").toString());

    PromisedNames promised = new PromisedNames("variables");
    try (DaemonProcess check =
        DaemonProcess.start(folder, variables, List.of("sidecar", "--check"))) {
      check.process().waitFor();
      String log = Files.readString(check.log());
      assertThat(log).contains("unknown variable " + variable(UNKNOWN) + ";");
      variables.keySet().stream()
          .filter(name -> !log.contains("unknown variable " + name + ";"))
          .forEach(promised::add);
    }
    promised.check();
  }

  @Test
  void faultKeys() throws IOException {
    PromisedNames promised = new PromisedNames("faults");
    String refusal = catchThrowable(() -> Faults.parse(UNKNOWN + "=x")).getMessage();
    assertThat(refusal).startsWith("there is no fault");
    for (String key : refusal.split("the faults are ")[1].split(", | and ")) {
      assertThat(catchThrowable(() -> Faults.parse(key + "=x")))
          .hasMessageNotContaining("there is no fault");
      promised.add(key);
    }
    promised.check();
  }

  /** Every flag of the sidecar might be a setting, as might those that have no flag. */
  private static Set<String> candidates() {
    Set<String> keys =
        new TreeSet<>(List.of("peers", "links", "channels", "token", "ordered", "mqtt-topics"));
    CommandLine sidecar = Main.commandLine().getSubcommands().get("sidecar");
    sidecar.getCommandSpec().options().forEach(flag -> keys.add(flag.longestName().substring(2)));
    return keys;
  }

  private static String variable(String key) {
    return "TACTUS_" + key.replace('-', '_').toUpperCase(Locale.ROOT);
  }
}
