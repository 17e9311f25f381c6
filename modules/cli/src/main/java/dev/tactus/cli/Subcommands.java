package dev.tactus.cli;

import dev.tactus.cli.commands.ChaosCommand;
import dev.tactus.cli.commands.DemoCommand;
import dev.tactus.cli.commands.KeygenCommand;
import dev.tactus.cli.commands.ListenCommand;
import dev.tactus.cli.commands.PlanCommand;
import dev.tactus.cli.commands.SendCommand;
import dev.tactus.cli.commands.SidecarCommand;
import dev.tactus.cli.commands.SimulateCommand;
import dev.tactus.cli.commands.StatusCommand;
import dev.tactus.cli.commands.StoreCommand;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.Model.CommandSpec;

/**
 * The subcommands of {@code tactus}. Picocli takes longer to scan all their flags than the JVM
 * takes to start, so only the one that is needed is loaded.
 */
final class Subcommands {
  private static final List<Class<?>> ALL =
      List.of(
          DemoCommand.class,
          ListenCommand.class,
          SendCommand.class,
          KeygenCommand.class,
          SidecarCommand.class,
          StatusCommand.class,
          PlanCommand.class,
          SimulateCommand.class,
          ChaosCommand.class,
          StoreCommand.class,
          CompletionCommand.class,
          HelpCommand.class);

  private static final Set<String> ROOT_FLAGS = Set.of("-h", "--help", "-V", "--version");

  private Subcommands() {}

  static void addAll(CommandLine root) {
    for (Class<?> command : ALL) {
      root.addSubcommand(command);
    }
  }

  /** Adds only the subcommands that these arguments need. */
  static void addFor(List<String> args, CommandLine root) {
    if (ROOT_FLAGS.containsAll(args)) {
      addHelpEntries(root);
      return;
    }
    for (Class<?> command : ALL) {
      if (command != HelpCommand.class && annotationOf(command).name().equals(args.get(0))) {
        root.addSubcommand(command);
        return;
      }
    }
    addAll(root);
  }

  private static void addHelpEntries(CommandLine root) {
    for (Class<?> command : ALL) {
      Command annotationOf = annotationOf(command);
      CommandSpec heading = CommandSpec.create();
      heading.usageMessage().header(annotationOf.header()).description(annotationOf.description());
      root.addSubcommand(annotationOf.name(), heading);
    }
  }

  private static Command annotationOf(Class<?> command) {
    return Objects.requireNonNull(command.getAnnotation(Command.class));
  }
}
