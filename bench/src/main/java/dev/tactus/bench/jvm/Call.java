package dev.tactus.bench.jvm;

import java.io.Serializable;

/** A lambda that runs in another JVM. What it captures and returns must be serializable. */
@FunctionalInterface
public interface Call<T, R> extends Serializable {
  R on(T target) throws Exception;
}
