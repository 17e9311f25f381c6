package dev.tactus.cli;

import dev.tactus.faults.internal.UserPaths;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs a command, and turns what it throws into one line and an exit status. */
@Command(
    name = "tactus",
    description = "Reliable messaging over UDP, at the least expected cost.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = VersionProvider.class,
    footer = {
      "%nExamples:",
      "  tactus demo",
      "  tactus listen --name b --bind 127.0.0.1:7400",
      "  echo hello | tactus send --name a --peer b=127.0.0.1:7400",
      "  tactus plan --tau 50ms --gamma 5%% --sigma 200/s",
      "  tactus help send"
    })
public final class Main {
  private Main() {}

  /** Exits with 0 when done, 1 on failure and 2 on wrong usage or input. */
  public static void main(String[] args) {
    Locale.setDefault(Locale.ROOT);
    for (String arg : args) {
      // The JVM could not decode it, so a name would silently become another.
      if (arg.contains("\uFFFD")) {
        System.err.println(
            "tactus: an argument is not text in this locale's encoding; give it in UTF-8, with"
                + " LC_ALL=C.UTF-8");
        System.exit(ExitCode.USAGE);
      }
    }
    System.exit(commandLineFor(args).execute(args));
  }

  /** Returns the command, ready to execute any arguments. */
  public static CommandLine commandLine() {
    CommandLine root = new CommandLine(new Main());
    Subcommands.addAll(root);
    return configured(root);
  }

  /** Returns a command line that starts faster, but can execute only these arguments. */
  static CommandLine commandLineFor(String... args) {
    CommandLine root = new CommandLine(new Main());
    Subcommands.addFor(List.of(args), root);
    return configured(root);
  }

  /** Picocli applies these settings only to the subcommands that were added before. */
  private static CommandLine configured(CommandLine root) {
    return root.setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .registerConverter(Path.class, UserPaths::of)
        .setParameterExceptionHandler(Main::onUsageError)
        .setExecutionExceptionHandler(Main::onFailure);
  }

  private static int onUsageError(ParameterException error, String[] args) {
    CommandLine command = error.getCommandLine();
    report(command, error);
    boolean suggested = UnmatchedArgumentException.printSuggestions(error, command.getErr());
    if (!suggested && !command.getSubcommands().isEmpty()) {
      command.usage(command.getErr());
    }
    return ExitCode.USAGE;
  }

  private static int onFailure(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (failure instanceof IllegalArgumentException) {
      report(command, failure);
      return mayPass(failure) ? ExitCode.SOFTWARE : ExitCode.USAGE;
    }
    if (failure instanceof IOException || failure instanceof UncheckedIOException) {
      report(command, failure);
      return ExitCode.SOFTWARE;
    }
    throw failure;
  }

  /** A host or an interface that is missing may only be late, so a supervisor should try again. */
  private static boolean mayPass(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .anyMatch(UnknownHostException.class::isInstance);
  }

  private static void report(CommandLine command, Exception cause) {
    String oneLine = String.valueOf(cause.getMessage()).replaceAll("\\p{Cc}", "?");
    command.getErr().println(command.getCommandSpec().qualifiedName() + ": " + oneLine);
  }
}
