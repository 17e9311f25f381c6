/** Internal. The threads that run the application's code. */
package dev.tactus.internal.threads;
