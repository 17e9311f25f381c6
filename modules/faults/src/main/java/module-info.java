import org.jspecify.annotations.NullMarked;

/** Seeded link faults: given a time and a datagram, its fate. */
@NullMarked
module dev.tactus.faults {
  requires transitive org.jspecify;
  requires de.siegmar.fastcsv;
  requires static com.fasterxml.jackson.databind;

  exports dev.tactus.faults;
  exports dev.tactus.faults.internal to
      dev.tactus.chaos;
}
