/** Internal. The demo: two nodes on a clean link, then under loss, an outage and a restart. */
@NullMarked
package dev.tactus.cli.demo;

import org.jspecify.annotations.NullMarked;
