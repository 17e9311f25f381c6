package dev.tactus.bench.jvm;

import java.io.Serializable;

/** A lambda that runs in another JVM. What it captures and returns must be serializable. */
@FunctionalInterface
public interface RemoteCall<T, R> extends Serializable {
  R apply(T target) throws Exception;
}
