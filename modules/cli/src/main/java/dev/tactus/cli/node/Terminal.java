package dev.tactus.cli.node;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;

/** Tells whether standard error is a terminal. */
public final class Terminal {
  private Terminal() {}

  /** It asks the shell, since {@link System#console} covers only standard input and output. */
  public static boolean isStandardError() throws InterruptedException {
    try {
      return new ProcessBuilder("/bin/sh", "-c", "test -t 2")
              .redirectError(Redirect.INHERIT)
              .start()
              .waitFor()
          == 0;
    } catch (IOException noShell) {
      return false;
    }
  }
}
