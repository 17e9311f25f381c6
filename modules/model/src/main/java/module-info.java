import org.jspecify.annotations.NullMarked;

/** Prices, expected costs and the best heartbeat period, after Chu and Halpern. */
@NullMarked
module dev.tactus.model {
  requires transitive org.jspecify;

  exports dev.tactus.model;
  exports dev.tactus.model.detection to
      dev.tactus.protocol;
  exports dev.tactus.model.stream to
      dev.tactus.protocol;
}
