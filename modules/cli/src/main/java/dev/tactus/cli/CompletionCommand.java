package dev.tactus.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** Prints picocli's completion script. */
@Command(
    name = "completion",
    description = "Prints a script that completes commands and flags in Bash and Zsh.",
    footer = {"%nExample, for ~/.bashrc or ~/.zshrc:", "  source <(tactus completion)"})
final class CompletionCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Override
  public void run() {
    String script = AutoComplete.bash("tactus", Main.commandLine());
    spec.commandLine().getOut().append(script).flush();
  }
}
