package dev.tactus.cli.commands;

import dev.tactus.cli.plan.AnalysisInputs;
import dev.tactus.cli.plan.AutoInputs;
import dev.tactus.faults.internal.Units;
import dev.tactus.internal.input.ByteSizes;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Limits;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of {@code plan} that only {@code auto} has a use for. */
final class AutoOptions {
  @Option(
      names = "--size",
      paramLabel = "BYTES",
      description = "For auto: the size of a message, such as 200 or 8kB. Default: 64.")
  private String size = "64";

  @Option(
      names = "--link-rate",
      paramLabel = "RATE",
      description = "For auto: what the link carries, such as 256kbit. Default: no limit.")
  private @Nullable String linkRate;

  @Option(
      names = "--c-byte",
      paramLabel = "PRICE",
      converter = QuantityConverters.Amount.class,
      description = "For auto: the price of a byte. Default: the preset's.")
  private @Nullable Double bytePrice;

  @Option(
      names = "--p99",
      paramLabel = "TIME",
      converter = QuantityConverters.Time.class,
      description = "Also finds the cheapest c-wait that keeps the p99 of the wait under this.")
  private @Nullable Double tailLimitMs;

  @Nullable Double tailLimitMs() {
    return tailLimitMs;
  }

  AutoInputs inputs(AnalysisInputs paper) {
    long bytes = ByteSizes.parse("--size", size);
    if (bytes > Limits.DEFAULT.messageBytes()) {
      throw new IllegalArgumentException("--size must be at most 16MiB, but is '" + size + "'");
    }
    long bitsPerSecond = linkRate == null ? 0 : Units.bitsPerSecond("--link-rate", linkRate);

    Prices prices = bytePrice == null ? paper.prices() : paper.prices().withPerByte(bytePrice);
    return new AutoInputs(paper, prices, (int) bytes, bitsPerSecond);
  }
}
