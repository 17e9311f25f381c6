package dev.tactus.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** The exit status and output of a command that ran in this process. */
public record CommandResult(int status, String out, String err) {
  /** Splits {@code words} at spaces, and adds each further argument whole. */
  public static CommandResult execute(String words, Object... more) {
    var out = new StringWriter();
    var err = new StringWriter();
    String[] args =
        Stream.concat(Stream.of(words.split(" ")), Stream.of(more).map(Object::toString))
            .toArray(String[]::new);
    int status =
        Main.commandLine().setOut(new PrintWriter(out)).setErr(new PrintWriter(err)).execute(args);
    return new CommandResult(status, out.toString(), err.toString());
  }

  public JsonNode json() throws JsonProcessingException {
    assertThat(status).as(err).isZero();
    return new ObjectMapper().readTree(out);
  }

  public void assertRefusedWith(String... words) {
    assertThat(status).isEqualTo(2);
    assertThat(out).isEmpty();
    assertThat(err).contains(words).hasLineCount(1).doesNotContain("Exception");
  }
}
