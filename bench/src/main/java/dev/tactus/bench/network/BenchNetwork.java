package dev.tactus.bench.network;

import java.util.List;

/** Where the two ends of a measurement live. */
public interface BenchNetwork {
  /** This machine's loopback, which needs no root. */
  BenchNetwork LOOPBACK =
      new BenchNetwork() {
        @Override
        public List<String> commandPrefix(Side side) {
          return List.of();
        }

        @Override
        public String host(Side side, int lane) {
          return "127.0.0.1";
        }
      };

  /** Returns the prefix that makes a command run on that side. */
  List<String> commandPrefix(Side side);

  /** Returns that side's address in a lane. Lanes count from 0. */
  String host(Side side, int lane);
}
