package dev.tactus.bench.link;

import java.util.List;

/** Where the two ends of a measurement live. */
public interface Network {
  /** This machine's loopback, which needs no root. */
  Network LOOPBACK =
      new Network() {
        @Override
        public List<String> enter(Side side) {
          return List.of();
        }

        @Override
        public String host(Side side, int lane) {
          return "127.0.0.1";
        }
      };

  /** Returns the words to put before a command, so that it runs on that side. */
  List<String> enter(Side side);

  /** Returns that side's address in a lane. Lanes count from 0. */
  String host(Side side, int lane);
}
