package dev.tactus.bench.jvm;

import java.io.IOException;
import java.io.Serializable;

/** An object that lives in a {@link Jvm} until it is closed. */
public final class Remote<T extends AutoCloseable> implements AutoCloseable {
  /** Makes the object, in the other JVM. */
  @FunctionalInterface
  public interface Maker<T> extends Serializable {
    T make() throws Exception;
  }

  /** A call with no result. */
  @FunctionalInterface
  public interface Order<T> extends Serializable {
    void on(T target) throws Exception;
  }

  private final Jvm jvm;
  private final int id;

  Remote(Jvm jvm, Maker<T> maker) throws IOException {
    this.jvm = jvm;
    this.id = jvm.call(worker -> worker.keep(maker.make()));
  }

  /** Runs the call on the object, and returns its result. */
  @SuppressWarnings("unchecked") // The id was given out for a T.
  public <R> R ask(Call<T, R> call) throws IOException {
    int target = id;
    return jvm.call(worker -> call.on((T) worker.find(target)));
  }

  /** Runs the order on the object, and waits until it is done. */
  public void tell(Order<T> order) throws IOException {
    ask(
        target -> {
          order.on(target);
          return true;
        });
  }

  @Override
  public void close() throws IOException {
    int target = id;
    jvm.call(worker -> worker.drop(target));
  }
}
