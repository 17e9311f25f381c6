package dev.tactus.cli;

import dev.tactus.cli.chaos.ChaosCommand;
import dev.tactus.cli.demo.DemoCommand;
import dev.tactus.cli.node.KeygenCommand;
import dev.tactus.cli.node.ListenCommand;
import dev.tactus.cli.node.SendCommand;
import dev.tactus.cli.plan.PlanCommand;
import dev.tactus.cli.plan.SimulateCommand;
import dev.tactus.cli.sidecar.SidecarCommand;
import dev.tactus.cli.sidecar.StatusCommand;
import dev.tactus.cli.store.StoreCommand;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.Model.CommandSpec;

/** The list of commands. Reading all their flags takes longer than the JVM's start. */
final class Commands {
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

  private static final Set<String> TOP_FLAGS = Set.of("-h", "--help", "-V", "--version");

  private Commands() {}

  static void addAll(CommandLine top) {
    for (Class<?> command : ALL) {
      top.addSubcommand(command);
    }
  }

  /** Adds no more than these arguments need. */
  static void addFor(List<String> args, CommandLine top) {
    if (TOP_FLAGS.containsAll(args)) {
      addHeadings(top);
      return;
    }
    for (Class<?> command : ALL) {
      if (command != HelpCommand.class && about(command).name().equals(args.get(0))) {
        top.addSubcommand(command);
        return;
      }
    }
    addAll(top);
  }

  private static void addHeadings(CommandLine top) {
    for (Class<?> command : ALL) {
      Command about = about(command);
      CommandSpec heading = CommandSpec.create();
      heading.usageMessage().header(about.header()).description(about.description());
      top.addSubcommand(about.name(), heading);
    }
  }

  private static Command about(Class<?> command) {
    return Objects.requireNonNull(command.getAnnotation(Command.class));
  }
}
