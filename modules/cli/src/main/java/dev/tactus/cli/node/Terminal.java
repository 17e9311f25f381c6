package dev.tactus.cli.node;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;

/** Tells whether a person is watching standard error. */
final class Terminal {
  private Terminal() {}

  /** It asks the shell, since {@link System#console} speaks only of standard input and output. */
  static boolean isStandardError() throws InterruptedException {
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
