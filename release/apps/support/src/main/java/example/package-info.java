/**
 * A support desk on JPA, Lombok, Flyway, Spring Security and Prometheus.
 */
@NullMarked
package example;

import org.jspecify.annotations.NullMarked;
