/**
 * Internal. Plays the paper's runs event by event. It knows no expected value, and uses nothing
 * from the package that computes them, so that each checks the other.
 */
package dev.tactus.model.rounds;
