/**
 * The programs that the release check runs.
 */
@NullMarked
package release;

import org.jspecify.annotations.NullMarked;
