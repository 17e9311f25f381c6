/** Internal. Micrometer observations of sends, calls and handlers. */
package dev.tactus.internal.observe;
