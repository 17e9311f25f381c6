/** Slow and lossy links between network namespaces. */
@NullMarked
package dev.tactus.bench.network;

import org.jspecify.annotations.NullMarked;
