/** Internal. The folder and its database: files, tables and checks, with no thread of their own. */
package dev.tactus.store.internal.disk;
