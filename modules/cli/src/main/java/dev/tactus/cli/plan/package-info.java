/** Internal. The analyses of {@code plan} and {@code simulate}, as text, JSON and HTML. */
@NullMarked
package dev.tactus.cli.plan;

import org.jspecify.annotations.NullMarked;
