/**
 * An application that stores conversations. It may use only the API of the oldest release.
 */
@NullMarked
package example;

import org.jspecify.annotations.NullMarked;
