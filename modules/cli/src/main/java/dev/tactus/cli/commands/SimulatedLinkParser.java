package dev.tactus.cli.commands;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.Names;
import dev.tactus.sim.SimulatedLink;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.TypeConversionException;

/** Reads {@code NAME=FAULTS[,c-send=P][,c-byte=P]}. The prices may stand among the faults. */
final class SimulatedLinkParser {
  private SimulatedLinkParser() {}

  static SimulatedLink parse(String text) {
    String[] head = text.split("=", 2);
    if (head.length < 2 || !head[1].matches("(?is).*=.*|\\s*(none|off)\\s*")) {
      throw new IllegalArgumentException(
          "a link must be NAME=FAULTS[,c-send=P][,c-byte=P], as in lte=delay=30ms or"
              + " lte=trace=ping.txt, but is '"
              + Names.printable(text)
              + "'");
    }
    String name = Names.check("link", head[0].strip());
    try {
      return parse(name, head[1]);
    } catch (IllegalArgumentException | TypeConversionException wrong) {
      throw new IllegalArgumentException(name + ": " + wrong.getMessage(), wrong);
    }
  }

  private static SimulatedLink parse(String name, String list) {
    List<String> faults = new ArrayList<>();
    Map<String, Double> prices = new HashMap<>();
    for (String item : list.split(",", -1)) {
      String[] option = item.split("=", 2);
      String key = option[0].strip().toLowerCase(Locale.ROOT);
      if (option.length < 2 || !(key.equals("c-send") || key.equals("c-byte"))) {
        faults.add(item);
      } else if (prices.put(key, new QuantityConverters.Amount().convert(option[1])) != null) {
        throw new IllegalArgumentException(key + " is given twice");
      }
    }
    SimulatedLink link = SimulatedLink.of(name, Faults.parse(String.join(",", faults)));
    Double perDatagram = prices.get("c-send");
    Double perByte = prices.get("c-byte");
    link = perDatagram == null ? link : link.withPerDatagram(perDatagram);
    return perByte == null ? link : link.withPerByte(perByte);
  }
}
