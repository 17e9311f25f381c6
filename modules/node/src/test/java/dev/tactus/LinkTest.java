package dev.tactus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinkTest {
  @Test
  void optionsComeInAnyOrderAndLetterCase() {
    Link link = Link.parse(" lte = wwan0 , Budget=50 MB/month, C-BYTE = 1e-1,c-send=1000");

    assertThat(link)
        .isEqualTo(
            Link.of("lte", "wwan0")
                .withPerDatagram(1000)
                .withPerByte(0.1)
                .withBudget(Budget.perMonth(50_000_000)))
        .hasToString("lte=wwan0,c-send=1000,c-byte=0.1,budget=50MB/month");
    assertThat(Link.parse("wifi=wlan0,c-byte=0").perDatagram()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"a=eth0.7", "a=[fd00::1]", "é=10.0.0.1,c-send=-0", "a=lo,c-byte=1e-300"})
  void itsTextReadsBack(String text) {
    assertThat(Link.parse(Link.parse(text).toString())).isEqualTo(Link.parse(text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "wlan0|must be NAME=WHERE",
        "=wlan0|link name ''",
        "a/b=wlan0|link name 'a/b'",
        "abcdefghijklmnopqrstuvwxyz0123456=lo|at most 32 bytes",
        "a=|must be an interface, or a local IP address",
        "a=10.0.0.1:7400|without a port",
        "a=10.0.0.256|must be an interface, or a local IP address",
        "a=0.0.0.0|is not the address of one interface",
        "a=fe80::1|name its interface",
        "a=lo,speed=1|link 'a': the option 'speed' is unknown; use c-send, c-byte or budget",
        "a=lo,c-send=1,c-send=2|link 'a': c-send is given twice",
        "a=lo,c-send=cheap|link 'a': c-send must be a price from 0 to 1e12, but is 'cheap'",
        "a=lo,c-send|c-send must be a price",
        "a=lo,c-byte=-1|c-byte must be a price from 0 to 1e12, but is -1",
        "a=lo,c-byte=NaN|c-byte must be a price",
        "a=lo,c-byte=1e999|c-byte must be a price",
        "a=lo,budget=50MB|link 'a': a budget must be a size"
      })
  void aMistakeGetsOneLine(String text, String complaint) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Link.parse(text))
        .withMessageContaining(complaint)
        .withMessageNotContaining("\n");
  }

  @Test
  void aNodeHasAtMostFourLinksEachWithItsOwnNameAndPlace() {
    NodeBuilder builder = Node.builder("a").link(Link.of("1", "127.0.0.2"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.link(Link.of("1", "127.0.0.3")))
        .withMessageContaining("link '1' is listed twice");

    builder.link(Link.of("2", "127.0.0.2")).link(Link.of("3", "lo")).link(Link.of("4", "::1"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.link(Link.of("5", "127.0.0.5")))
        .withMessageContaining("at most 4 links");
    assertThatIllegalArgumentException()
        .isThrownBy(builder::check)
        .withMessage("links '1' and '2' both leave from 127.0.0.2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"wlan0", "192.0.2.1"})
  void aLinkBeyondLoopbackNeedsAKey(String where) {
    NodeBuilder builder = Node.builder("a").link(Link.of("out", where));
    assertThatIllegalArgumentException()
        .isThrownBy(builder::check)
        .withMessageContaining("link 'out' at " + where + " is beyond loopback");
    builder.insecure().check();
  }

  @ParameterizedTest
  @CsvSource({
    "a:1+a:2+a:3+a:4+a:5, at most 4 addresses",
    "a:1+, on each side of a +",
    "a:1+a:1, the same one twice",
    "a:1+b, must be host:port",
    "127.0.0.1:1+192.0.2.1:1, is beyond loopback",
    "127.0.0.1:1+[::1]:1, another IP version than every link"
  })
  void eachAddressOfAPeerIsChecked(String addresses, String complaint) {
    NodeBuilder builder = Node.builder("a").link(Link.of("one", "127.0.0.2"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> builder.peer("b", addresses).check())
        .withMessageContaining(complaint);
  }
}
