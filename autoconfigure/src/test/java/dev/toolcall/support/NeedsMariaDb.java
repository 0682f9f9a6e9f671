package dev.toolcall.support;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

import org.junit.jupiter.api.condition.EnabledIf;

/**
 * Reports a test as skipped where MariaDB is not installed, unless that is in CI.
 */
@Retention(RetentionPolicy.RUNTIME)
@EnabledIf(value = "dev.toolcall.support.MariaDb#isExpected", disabledReason = "mariadb-server is not installed")
public @interface NeedsMariaDb {

}
