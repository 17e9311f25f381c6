import org.jspecify.annotations.NullMarked;

/** The protocol's state machines. Internal: nothing here is promised to users. */
@NullMarked
module dev.tactus.protocol {
  requires transitive dev.tactus.model;

  exports dev.tactus.protocol to
      dev.tactus,
      dev.tactus.sim;
  exports dev.tactus.protocol.api to
      dev.tactus,
      dev.tactus.store,
      dev.tactus.sim;
  exports dev.tactus.protocol.wire to
      dev.tactus,
      dev.tactus.store,
      dev.tactus.sim;
}
