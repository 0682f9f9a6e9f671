/**
 * A small shop on JPA and Lombok, and the tests that share its application context.
 */
package dev.toolcall.interop.shop;
