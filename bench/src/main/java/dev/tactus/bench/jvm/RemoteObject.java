package dev.tactus.bench.jvm;

import java.io.IOException;
import java.io.Serializable;

/** An object that lives in a {@link ChildJvm} until it is closed. */
public final class RemoteObject<T extends AutoCloseable> implements AutoCloseable {
  /** Makes the object, in the other JVM. */
  @FunctionalInterface
  public interface Factory<T> extends Serializable {
    T create() throws Exception;
  }

  /** A call with no result. */
  @FunctionalInterface
  public interface Action<T> extends Serializable {
    void accept(T target) throws Exception;
  }

  private final ChildJvm jvm;
  private final int id;

  RemoteObject(ChildJvm jvm, Factory<T> factory) throws IOException {
    this.jvm = jvm;
    this.id = jvm.call(worker -> worker.register(factory.create()));
  }

  /** Runs the call on the object, and returns its result. */
  @SuppressWarnings("unchecked") // The id was given out for a T.
  public <R> R call(RemoteCall<T, R> function) throws IOException {
    int target = id;
    return jvm.call(worker -> function.apply((T) worker.find(target)));
  }

  /** Runs the action on the object, and waits until it is done. */
  public void run(Action<T> action) throws IOException {
    call(
        target -> {
          action.accept(target);
          return true;
        });
  }

  @Override
  public void close() throws IOException {
    int target = id;
    jvm.call(worker -> worker.release(target));
  }
}
