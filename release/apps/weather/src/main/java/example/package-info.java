/**
 * The smallest application that uses the starter.
 */
@NullMarked
package example;

import org.jspecify.annotations.NullMarked;
