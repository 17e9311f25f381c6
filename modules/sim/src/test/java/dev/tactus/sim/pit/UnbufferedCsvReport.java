package dev.tactus.sim.pit;

import java.io.FilterWriter;
import java.io.IOException;
import java.util.Properties;
import org.pitest.mutationtest.ListenerArguments;
import org.pitest.mutationtest.MutationResultListener;
import org.pitest.mutationtest.report.csv.CSVReportFactory;
import org.pitest.mutationtest.report.csv.CSVReportListener;

/** PIT's report without its buffer, which a run that is cut short would lose. */
final class UnbufferedCsvReport extends CSVReportFactory {
  @Override
  public MutationResultListener getListener(Properties settings, ListenerArguments arguments) {
    return new CSVReportListener(
        new FilterWriter(arguments.getOutputStrategy().createWriterForFile("mutations.csv")) {
          @Override
          public void write(String text, int from, int length) throws IOException {
            super.write(text, from, length);
            flush();
          }
        });
  }
}
