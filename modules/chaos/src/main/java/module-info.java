import org.jspecify.annotations.NullMarked;

/** A fault proxy for any UDP or TCP traffic. Start at {@link dev.tactus.chaos.ChaosProxy}. */
@NullMarked
module dev.tactus.chaos {
  requires transitive dev.tactus.faults;
  requires com.fasterxml.jackson.databind;
  requires static dev.tactus.store;
  requires dev.tactus;
  requires HdrHistogram;
  requires java.xml;
  requires jdk.httpserver;
  requires org.slf4j;
  requires org.yaml.snakeyaml;

  exports dev.tactus.chaos;
}
