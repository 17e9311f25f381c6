package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.util.List;

/**
 * All that a command has found.
 *
 * @param question what was asked
 * @param findings the parts, in the order in which to show them
 */
record Answer(Question question, List<Finding> findings) {
  ObjectNode toJson() {
    ObjectNode answer = Json.object();
    answer.set("inputs", question.toJson());
    findings.forEach(finding -> answer.set(finding.key(), finding.toJson()));
    return answer;
  }

  List<Section> sections() {
    return findings.stream().flatMap(finding -> finding.sections().stream()).toList();
  }

  void print(PrintWriter out) {
    question.describe().forEach(out::println);
    out.println();
    sections().forEach(section -> section.print(out));
  }
}
