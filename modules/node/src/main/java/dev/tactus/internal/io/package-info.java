/** Internal. The I/O thread: its sockets, its timer, and the duty cycle that runs the endpoint. */
package dev.tactus.internal.io;
