package dev.toolcall.review;

import java.time.Instant;
import java.util.SortedMap;
import java.util.SortedSet;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;

/**
 * Who asked for a call, and the rights that they had then.
 *
 * @param name the name that their conversations are stored under
 * @param principal their principal's name
 * @param userType the class of their principal, if a user store could have made it
 * @param authorities their authorities
 * @param factors when they passed each factor of their sign-in
 * @param remembered whether they were only remembered, and had not signed in fully
 */
@Internal
public record Requester(String name, String principal, @Nullable String userType, SortedSet<String> authorities,
		SortedMap<String, Instant> factors, boolean remembered) {

}
