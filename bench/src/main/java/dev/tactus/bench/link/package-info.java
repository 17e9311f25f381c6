/** A slow, lossy link between network namespaces. */
@NullMarked
package dev.tactus.bench.link;

import org.jspecify.annotations.NullMarked;
