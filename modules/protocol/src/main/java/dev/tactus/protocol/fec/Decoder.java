package dev.tactus.protocol.fec;

import static dev.tactus.protocol.fec.RepairSymbol.SPAN;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Recovers each missing source symbol as soon as the symbols that have come determine it, in
 * whatever order they came. It keeps the repairs that are not used up as equations in reduced row
 * echelon form (Gauss-Jordan elimination).
 *
 * <p>Whatever it is given, it holds at most {@link #MAX_BYTES}, and one symbol costs it a bounded
 * number of passes over what it holds. Beyond that it forgets, and recovers less.
 */
public final class Decoder {
  /** The {@link SourceSymbol#codedLength}s of a window may add up to this. */
  public static final int MAX_WINDOW_BYTES = 256 * 1024;

  /** So many source symbols may be missing at once. */
  public static final int MAX_EQUATIONS = 64;

  private static final int MAX_EQUATION_BYTES = 256 * 1024;

  /** What the heap takes for a symbol beside its bytes, roughly. */
  private static final int OBJECT_BYTES = 64;

  private static final int EQUATION_OBJECT_BYTES = 2 * OBJECT_BYTES + Equation.COEFFICIENT_BYTES;

  public static final int MAX_BYTES =
      MAX_WINDOW_BYTES
          + SPAN * OBJECT_BYTES
          + MAX_EQUATION_BYTES
          + MAX_EQUATIONS * EQUATION_OBJECT_BYTES;

  /** Holds the ids from {@code floor} to {@code newest}, each modulo the span. */
  private final @Nullable SourceSymbol[] sources = new SourceSymbol[SPAN];

  /** By their pivots. A pivot is its equation's oldest term, and no other equation has it. */
  private final TreeMap<Long, Equation> equations = new TreeMap<>();

  private long floor;
  private long newest = -1;
  private int sourceCount;
  private int sourceBytes;

  /** Takes a source symbol that has come, and returns those that it helps to recover. */
  public List<SourceSymbol> add(SourceSymbol source) {
    long id = source.id();
    advanceTo(id);
    if (id < floor || sources[slot(id)] != null) {
      return List.of();
    }
    keep(source);
    List<SourceSymbol> recovered = List.of();
    if (equations.values().stream().anyMatch(equation -> equation.coefficient(id) != 0)) {
      Equation known = new Equation(source.vector);
      known.addTerm(id, 1);
      recovered = solveWith(known);
    }
    trim();
    return recovered;
  }

  /** Takes a repair symbol, and returns the source symbols that it recovers, oldest first. */
  public List<SourceSymbol> add(RepairSymbol repair) {
    advanceTo(repair.ids[repair.ids.length - 1]);
    Equation equation = repair.ids[0] < floor ? null : equationOf(repair);
    List<SourceSymbol> recovered = equation == null ? List.of() : solveWith(equation);
    trim();
    return recovered;
  }

  /** Frees the symbols before an id. Repairs that cover any of them are ignored from here on. */
  public void forgetBelow(long id) {
    for (long old = floor; old < id && old <= newest; old++) {
      SourceSymbol source = sources[slot(old)];
      if (source != null) {
        sources[slot(old)] = null;
        sourceCount--;
        sourceBytes -= source.codedLength();
      }
    }
    floor = Math.max(floor, id);
    while (!equations.isEmpty() && equations.firstKey() < floor) {
      equations.pollFirstEntry();
    }
  }

  /** The memory that its symbols take. */
  public int heldBytes() {
    int bytes = sourceBytes + sourceCount * OBJECT_BYTES;
    for (Equation equation : equations.values()) {
      bytes += equation.sum.length * Long.BYTES + EQUATION_OBJECT_BYTES;
    }
    return bytes;
  }

  private void advanceTo(long id) {
    forgetBelow(id - SPAN + 1);
    newest = Math.max(newest, id);
  }

  private void keep(SourceSymbol source) {
    sources[slot(source.id())] = source;
    sourceCount++;
    sourceBytes += source.codedLength();
  }

  private void trim() {
    while (sourceBytes > MAX_WINDOW_BYTES) {
      forgetBelow(floor + 1);
    }
  }

  /** Subtracts the known symbols. Returns null if none is missing, or if it cannot cover them. */
  private @Nullable Equation equationOf(RepairSymbol repair) {
    long[][] vectors = new long[repair.ids.length + 1][];
    int[] factors = new int[vectors.length];
    int known = 0;
    for (long id : repair.ids) {
      SourceSymbol source = sources[slot(id)];
      if (source != null && source.codedLength() > repair.length()) {
        return null;
      } else if (source != null) {
        vectors[known] = source.vector;
        factors[known++] = repair.coefficient(id);
      }
    }
    if (known == repair.ids.length || repair.length() < SourceSymbol.HEADER_BYTES) {
      return null;
    }
    vectors[known] = repair.vector;
    factors[known] = 1;
    Equation equation = new Equation(Gf256.combine(vectors, factors, known + 1));
    for (long id : repair.ids) {
      if (sources[slot(id)] == null) {
        equation.addTerm(id, repair.coefficient(id));
      }
    }
    return equation;
  }

  private List<SourceSymbol> solveWith(Equation fresh) {
    makeRoomFor(fresh);
    Equation reduced = reduce(fresh);
    long pivot = reduced.firstTerm(floor, newest);
    if (pivot < 0) {
      return List.of();
    }
    Equation unit = Equation.combine(List.of(reduced), Gf256.inverse(reduced.coefficient(pivot)));
    equations.replaceAll(
        (id, other) ->
            other.coefficient(pivot) == 0
                ? other
                : Equation.combine(List.of(other, unit), 1, other.coefficient(pivot)));
    equations.put(pivot, unit);
    return takeSolved();
  }

  /** Elimination may make each equation as long as the longest. */
  private void makeRoomFor(Equation fresh) {
    int words = fresh.sum.length;
    for (Equation equation : equations.values()) {
      words = Math.max(words, equation.sum.length);
    }
    int most = Math.min(MAX_EQUATIONS, MAX_EQUATION_BYTES / (words * Long.BYTES));
    while (!equations.isEmpty() && equations.size() >= most) {
      equations.pollFirstEntry();
    }
  }

  /** Removes the terms that are pivots. */
  private Equation reduce(Equation fresh) {
    List<Equation> terms = new ArrayList<>(List.of(fresh));
    int[] factors = new int[equations.size() + 1];
    factors[0] = 1;
    equations.forEach(
        (pivot, equation) -> {
          if (fresh.coefficient(pivot) != 0) {
            factors[terms.size()] = fresh.coefficient(pivot);
            terms.add(equation);
          }
        });
    return terms.size() == 1 ? fresh : Equation.combine(terms, factors);
  }

  private List<SourceSymbol> takeSolved() {
    List<SourceSymbol> recovered = new ArrayList<>();
    for (Iterator<Map.Entry<Long, Equation>> each = equations.entrySet().iterator();
        each.hasNext(); ) {
      Map.Entry<Long, Equation> entry = each.next();
      long id = entry.getKey();
      if (entry.getValue().firstTerm(id + 1, newest) < 0) {
        SourceSymbol source =
            sources[slot(id)] == null ? SourceSymbol.check(id, entry.getValue().sum) : null;
        each.remove();
        if (source != null) {
          keep(source);
          recovered.add(source);
        }
      }
    }
    return recovered;
  }

  private static int slot(long id) {
    return (int) (id % SPAN);
  }
}
