package dev.tactus.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.BulkSender;
import dev.tactus.SendException;
import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class InputSenderTest {
  private BulkSender.FailureListener listener;

  @Test
  void aFailureIsReportedEvenIfItsListenerIsLate() throws InterruptedException {
    SendException cause = new SendException(SendException.Reason.EXPIRED, false, "too late");
    Object oneFailed =
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {BulkSender.class},
            (sender, method, arguments) -> {
              if (method.getName().equals("onFailure")) {
                listener = (BulkSender.FailureListener) arguments[0];
                return sender;
              }
              CompletableFuture.runAsync(() -> listener.failed(0, 1, cause));
              return 1L;
            });

    assertThat(new InputSender((BulkSender) oneFailed).failure())
        .contains("the message failed, which was not delivered: too late");
  }
}
