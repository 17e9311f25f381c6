/** Internal. Builds TLS contexts from PEM files. */
@NullMarked
package dev.tactus.sidecar.tls;

import org.jspecify.annotations.NullMarked;
