import org.jspecify.annotations.NullMarked;

/** Seeded link faults: given a time and a datagram, its fate. */
@NullMarked
module dev.tactus.faults {
  requires transitive org.jspecify;

  exports dev.tactus.faults;
  exports dev.tactus.faults.internal to
      dev.tactus.chaos;
}
