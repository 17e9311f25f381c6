import org.jspecify.annotations.NullMarked;

/** A durable outbox and inbox for a node. Start at {@link dev.tactus.store.Store}. */
@NullMarked
module dev.tactus.store {
  requires transitive dev.tactus;
  requires dev.tactus.protocol;
  requires java.sql;
  requires org.slf4j;
  requires org.xerial.sqlitejdbc;

  exports dev.tactus.store;
}
