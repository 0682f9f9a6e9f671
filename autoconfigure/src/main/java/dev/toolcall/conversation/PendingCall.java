package dev.toolcall.conversation;

import java.time.Instant;

/**
 * A call that has passed its checks and waits for a person.
 *
 * @param id the unguessable id to approve or deny it by
 * @param callId the provider's id for the call, as in the run's events
 * @param name the tool's name
 * @param arguments the arguments that will be used, as the model wrote them
 * @param expiresAt when it can no longer be decided
 */
public record PendingCall(String id, String callId, String name, String arguments, Instant expiresAt) {
}
