/** Internal. Requests and their replies. */
package dev.tactus.internal.call;
