package dev.tactus;

import dev.tactus.internal.input.LinkSource;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.Names;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One way out of a node, such as its Wi-Fi or one of its modems. It is immutable.
 *
 * <p>A price that a link does not state is that of the message's channel. A malformed name, place
 * or price gets an {@link IllegalArgumentException}.
 *
 * @see NodeBuilder#link
 */
public final class Link {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");

  private final String name;
  private final String where;
  private final LinkPrices prices;
  private final @Nullable Budget budget;

  private Link(String name, String where, LinkPrices prices, @Nullable Budget budget) {
    this.name = name;
    this.where = where;
    this.prices = prices;
    this.budget = budget;
  }

  /**
   * Returns a link without prices or a budget of its own.
   *
   * @param name what the ledger calls it: up to 32 bytes of UTF-8, without {@code / + # = ,}
   * @param where an interface, as in {@code wlan0}, or a local IP address. It need not exist yet.
   * @throws IllegalArgumentException if either is malformed
   */
  public static Link of(String name, String where) {
    Names.check("link", name);
    if (name.getBytes(StandardCharsets.UTF_8).length > LinkTerms.MAX_NAME_BYTES
        || name.contains("=")
        || name.contains(",")
        || !name.equals(name.strip())) {
      throw new IllegalArgumentException(
          "link name '%s' must be at most %d bytes of UTF-8, without = or , or outer spaces"
              .formatted(Names.printable(name), LinkTerms.MAX_NAME_BYTES));
    }
    return new Link(name, LinkSource.parse(name, where).text(), LinkPrices.UNSTATED, null);
  }

  /**
   * Reads a link as {@code --link} does: {@code NAME=WHERE[,c-send=P][,c-byte=P][,budget=B]}, as in
   * {@code lte=wwan0,c-byte=0.1,budget=50MB/month}. The options come in any order and letter case.
   *
   * @throws IllegalArgumentException if an option is unknown, repeated or malformed
   */
  public static Link parse(String text) {
    String[] parts = text.split(",", -1);
    String[] head = parts[0].split("=", 2);
    if (head.length < 2) {
      throw new IllegalArgumentException(
          "a link must be NAME=WHERE[,c-send=P][,c-byte=P][,budget=B], as in wifi=wlan0, but is '"
              + Names.printable(text)
              + "'");
    }
    Link link = of(head[0].strip(), head[1]);
    Set<String> seen = new HashSet<>();
    for (int i = 1; i < parts.length; i++) {
      String[] option = parts[i].split("=", 2);
      String key = option[0].strip().toLowerCase(Locale.ROOT);
      link = link.with(key, option.length < 2 ? "" : option[1].strip());
      if (!seen.add(key)) {
        throw link.invalid(key + " is given twice");
      }
    }
    return link;
  }

  /** Returns this link with its own c-send, the price of one datagram: from 0 to 10¹². */
  public Link withPerDatagram(double price) {
    return new Link(name, where, new LinkPrices(check("c-send", price), prices.perByte()), budget);
  }

  /** Returns this link with its own c-byte, the price of one byte: from 0 to 10¹². */
  public Link withPerByte(double price) {
    LinkPrices changed = new LinkPrices(prices.perDatagram(), check("c-byte", price));
    return new Link(name, where, changed, budget);
  }

  /**
   * Returns this link with a budget for its own traffic, which also counts toward the {@link
   * NodeBuilder#budget node's}. With a store, what is spent survives a restart, under the link's
   * name.
   */
  public Link withBudget(Budget limit) {
    return new Link(name, where, prices, Objects.requireNonNull(limit));
  }

  /** Returns what the ledger calls it. */
  public String name() {
    return name;
  }

  /** Returns its interface or its local address. */
  public String where() {
    return where;
  }

  /** Returns its own c-send, if it states one. */
  public OptionalDouble perDatagram() {
    return stated(prices.perDatagram());
  }

  /** Returns its own c-byte, if it states one. */
  public OptionalDouble perByte() {
    return stated(prices.perByte());
  }

  /** Returns its own budget, if it has one. */
  public Optional<Budget> budget() {
    return Optional.ofNullable(budget);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Link that
        && name.equals(that.name)
        && where.equals(that.where)
        && prices.equals(that.prices)
        && Objects.equals(budget, that.budget);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, where, prices, budget);
  }

  /** Returns what {@link #parse} reads back. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(name).append('=').append(where);
    perDatagram().ifPresent(price -> text.append(",c-send=").append(format(price)));
    perByte().ifPresent(price -> text.append(",c-byte=").append(format(price)));
    budget().ifPresent(limit -> text.append(",budget=").append(limit));
    return text.toString();
  }

  private Link with(String option, String value) {
    return switch (option) {
      case "c-send" -> withPerDatagram(parsePrice(option, value));
      case "c-byte" -> withPerByte(parsePrice(option, value));
      case "budget" -> withBudget(parseBudget(value));
      default ->
          throw invalid(
              "the option '%s' is unknown; use c-send, c-byte or budget".formatted(option));
    };
  }

  private double parsePrice(String option, String value) {
    if (!NUMBER.matcher(value).matches()) {
      throw badPrice(option, "'" + value + "'");
    }
    return Double.parseDouble(value);
  }

  private Budget parseBudget(String value) {
    try {
      return Budget.parse(value);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("link '" + name + "': " + e.getMessage(), e);
    }
  }

  private double check(String option, double price) {
    if (Double.isNaN(price) || !LinkPrices.isValid(price)) {
      throw badPrice(option, Double.isFinite(price) ? format(price) : String.valueOf(price));
    }
    // Minus zero would not equal zero.
    return Math.abs(price);
  }

  private IllegalArgumentException badPrice(String option, String value) {
    return invalid(option + " must be a price from 0 to 1e12, but is " + value);
  }

  private IllegalArgumentException invalid(String problem) {
    return new IllegalArgumentException(Names.printable("link '" + name + "': " + problem));
  }

  private static OptionalDouble stated(double price) {
    return Double.isNaN(price) ? OptionalDouble.empty() : OptionalDouble.of(price);
  }

  private static String format(double price) {
    BigDecimal number = BigDecimal.valueOf(price).stripTrailingZeros();
    return Math.abs(number.scale()) <= 12 ? number.toPlainString() : number.toString();
  }
}
