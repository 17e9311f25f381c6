/** Internal. The {@code plan} and {@code simulate} commands, which put questions to the model. */
@NullMarked
package dev.tactus.cli.plan;

import org.jspecify.annotations.NullMarked;
