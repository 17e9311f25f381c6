/** Internal. Holds incoming messages until a local client confirms them. */
@NullMarked
package dev.tactus.sidecar.mailbox;

import org.jspecify.annotations.NullMarked;
