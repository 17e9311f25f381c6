package dev.tactus.sim.swarm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.ProtocolEndpoint;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DeliveryHandle;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.sim.check.Guarantee;
import dev.tactus.sim.check.GuaranteeViolation;
import dev.tactus.sim.world.World;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Injects a bug into the real protocol from outside, once for each guarantee. The swarm must
 * notice.
 */
class InjectedBugTest {
  private static final int SEEDS = 500;

  /** Sees a call before it is made, and may change its arguments. */
  private interface Interceptor {
    void intercept(String method, Object[] arguments) throws ReflectiveOperationException;
  }

  @Test
  void anAlteredPayloadIsCaught() {
    assertCaught(
        Guarantee.ONLY_WHAT_WAS_SENT,
        "altered",
        withEvents(
            (method, arguments) -> {
              if (arguments[0] instanceof Delivery delivery && delivery.payloads().size(0) > 99) {
                delivery.payloads().bytes()[99] ^= 1;
              }
            }));
  }

  /** The receiver's own memory of what it has handed over is wiped after each delivery. */
  @Test
  void brokenDeduplicationIsCaught() {
    assertCaught(
        Guarantee.ONCE_AND_IN_ORDER,
        "twice",
        withEvents(
            (method, arguments) -> {
              if (arguments[0] instanceof Delivery delivery) {
                Field seen = delivery.origin().getClass().getDeclaredField("seen");
                seen.setAccessible(true);
                long first = delivery.firstSequence();
                ((RangeSet) seen.get(delivery.origin())).remove(first, first + delivery.count());
              }
            }));
  }

  @Test
  void aConfirmationBeyondWhatTheHandlerFinishedIsCaught() {
    Interceptor confirmAll =
        (method, arguments) -> {
          if (method.equals("confirm")) {
            arguments[3] = ((Delivery) arguments[1]).count();
          }
        };
    assertCaught(
        Guarantee.SUCCESS_AFTER_THE_HANDLER,
        "before a handler",
        withEvents(
            (method, arguments) -> {
              if (method.equals("delivered")) {
                arguments[1] =
                    around(DeliveryHandle.class, (DeliveryHandle) arguments[1], confirmAll);
              }
            }));
  }

  @Test
  void aFalseDenialOfDeliveryIsCaught() {
    assertCaught(
        Guarantee.ONE_TRUE_OUTCOME,
        "not delivered",
        withCalls(
            (method, arguments) -> {
              if (method.equals("send")) {
                arguments[3] = denyingDelivery((MessageBatch) arguments[3]);
              }
            }));
  }

  @Test
  void aMissingMarkIsCaught() {
    assertCaught(
        Guarantee.REPEATS_ARE_MARKED,
        "without the mark",
        withEvents(
            (method, arguments) -> {
              if (arguments[0] instanceof Delivery d) {
                arguments[0] =
                    new Delivery(
                        d.origin(),
                        d.firstSequence(),
                        d.payloads(),
                        d.hasMetadata(),
                        false,
                        d.deadlineNs(),
                        d.floor());
              }
            }));
  }

  @Test
  void doubledProbesAreCaught() {
    assertCaught(
        Guarantee.QUIESCENCE,
        "once a second",
        withCalls(
            (method, arguments) -> {
              if (method.equals("poll") && arguments[1] instanceof Transmitter out) {
                arguments[1] = doubling(out);
              }
            }));
  }

  @Test
  void anIgnoredLimitIsCaught() {
    assertCaught(
        Guarantee.BOUNDED_QUEUES,
        "room",
        (s, events, random) -> {
          Limits given = s.limits();
          Limits lax =
              new Limits(
                  given.largestAcceptable(), 1 << 30, 1 << 30, given.peers(), given.channels());
          return new ProtocolEndpoint(
              new EndpointSettings(
                  s.name(),
                  s.policy(),
                  s.pinnedPeriodNs(),
                  s.detectWithinNs(),
                  s.largestDatagram(),
                  lax,
                  s.capabilities()),
              events,
              random);
        });
  }

  /** Release 0.1.0 took no credit back from a live peer. */
  @Test
  void creditThatNeverReturnsIsCaught() {
    World.EndpointFactory broken =
        (settings, events, random) -> {
          ProtocolEndpoint stack = new ProtocolEndpoint(settings, events, random);
          try {
            Object reclaimer = stack;
            for (String name : List.of("shared", "receiveBuffer", "reclaimer")) {
              reclaimer = field(reclaimer, name).get(reclaimer);
            }
            field(reclaimer, "reclaimedNs").setLong(reclaimer, Long.MAX_VALUE / 2);
          } catch (ReflectiveOperationException e) {
            throw new AssertionError(e);
          }
          return stack;
        };
    assertThatThrownBy(
            () -> {
              for (long seed = 0; seed < SEEDS; seed++) {
                new SwarmRun(new World(seed, broken)).run();
              }
            })
        .hasMessage("a live pair with room makes no progress");
  }

  private static Transmitter doubling(Transmitter out) {
    return new Transmitter() {
      @Override
      public void transmit(InetSocketAddress to, byte[] datagram, int length) {
        out.transmit(to, datagram, length);
        out.transmit(to, datagram, length);
      }

      @Override
      public Transmitter via(int link) {
        return doubling(out.via(link));
      }
    };
  }

  private static MessageBatch denyingDelivery(MessageBatch real) {
    int[] ends = new int[real.count()];
    Arrays.setAll(ends, i -> real.start(i + 1));
    MessageBatch denying =
        new MessageBatch(real.bytes(), ends, ends.length, real.submittedNs()) {
          @Override
          public void onOutcome(int from, int to, Failure failure) {
            real.onOutcome(
                from, to, failure == null ? null : new Failure(failure.cause(), false, ""));
          }
        };
    denying.expireAt(real.deadlineNs());
    denying.setWorth(real.worth());
    denying.identify(real.identity());
    denying.retryBy(real.retryPolicy());
    return denying;
  }

  private static Field field(Object owner, String name) throws NoSuchFieldException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static void assertCaught(
      Guarantee guarantee, String words, World.EndpointFactory broken) {
    GuaranteeViolation first = null;
    for (long seed = 0; seed < SEEDS && first == null; seed++) {
      try {
        new SwarmRun(new World(seed, broken)).run();
      } catch (GuaranteeViolation violation) {
        System.out.println("seed " + seed + ": " + violation.getMessage());
        first = violation;
      }
    }
    assertThat(first).as("a violation within %d seeds", SEEDS).hasMessageContaining(words);
    assertThat(first.guarantee()).isEqualTo(guarantee);
  }

  private static World.EndpointFactory withEvents(Interceptor interceptor) {
    return (settings, events, random) ->
        new ProtocolEndpoint(settings, around(EndpointListener.class, events, interceptor), random);
  }

  private static World.EndpointFactory withCalls(Interceptor interceptor) {
    return (settings, events, random) ->
        around(Endpoint.class, new ProtocolEndpoint(settings, events, random), interceptor);
  }

  private static <T> T around(Class<T> type, T real, Interceptor interceptor) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              interceptor.intercept(method.getName(), arguments);
              try {
                return method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }
}
