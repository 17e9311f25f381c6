import org.jspecify.annotations.NullMarked;

/** Runs the real protocol in virtual time, on a link and a load of your choice. */
@NullMarked
module dev.tactus.sim {
  requires transitive dev.tactus.faults;
  requires transitive dev.tactus.model;
  requires dev.tactus.protocol;

  exports dev.tactus.sim;
}
