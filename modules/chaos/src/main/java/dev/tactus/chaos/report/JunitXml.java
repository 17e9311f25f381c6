package dev.tactus.chaos.report;

import java.io.IOException;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes checks as the test cases that CI servers show. */
public final class JunitXml {
  private JunitXml() {}

  /** Returns one suite, to be saved as UTF-8. */
  public static String of(String suite, Duration length, List<ReportCheck> checks)
      throws IOException {
    StringWriter text = new StringWriter();
    try {
      XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeCharacters("\n");
      xml.writeStartElement("testsuite");
      xml.writeAttribute("name", legal(suite));
      xml.writeAttribute("tests", "" + checks.size());
      xml.writeAttribute("failures", count(checks, Verdict.FAILED));
      xml.writeAttribute("skipped", count(checks, Verdict.UNDECIDED));
      xml.writeAttribute("errors", "0");
      xml.writeAttribute("time", "" + length.toMillis() / 1e3);
      for (ReportCheck check : checks) {
        xml.writeCharacters("\n  ");
        xml.writeStartElement("testcase");
        xml.writeAttribute("classname", legal(suite));
        xml.writeAttribute("name", check.name());
        if (!check.passed()) {
          xml.writeStartElement(check.verdict() == Verdict.FAILED ? "failure" : "skipped");
          xml.writeAttribute("message", "expected " + check.name() + ", found " + check.actual());
          xml.writeCharacters(legal(String.join("\n", check.examples())));
          xml.writeEndElement();
        }
        xml.writeEndElement();
      }
      xml.writeCharacters("\n");
      xml.writeEndDocument();
      xml.close();
    } catch (XMLStreamException failure) {
      throw new IOException("cannot write JUnit XML", failure);
    }
    return text + "\n";
  }

  private static String count(List<ReportCheck> checks, Verdict verdict) {
    return "" + checks.stream().filter(check -> check.verdict() == verdict).count();
  }

  /** XML has no way to write most control characters. */
  private static String legal(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}&&[^\\n]]", "?");
  }
}
