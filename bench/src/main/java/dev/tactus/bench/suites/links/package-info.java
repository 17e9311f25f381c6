/** The suite on mobile, satellite and radio links. */
@NullMarked
package dev.tactus.bench.suites.links;

import org.jspecify.annotations.NullMarked;
