/**
 * The library. Start at {@link dev.tactus.Node}.
 *
 * <p>A null argument gets a {@link java.lang.NullPointerException}. Later releases may add
 * constants to an enum, so give a switch a default. An interface gains only default methods, so a
 * fake in a test keeps compiling; such a default may throw an {@link
 * java.lang.UnsupportedOperationException}.
 *
 * <p>The packages that a module exports to all are promised for good. Each other package calls
 * itself internal, and is not, although the class path shows it.
 */
package dev.tactus;
