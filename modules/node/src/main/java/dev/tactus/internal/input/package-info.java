/** Internal. Parses and checks what the application gives: addresses, key files and numbers. */
package dev.tactus.internal.input;
