package dev.toolcall.support;

import dev.toolcall.chat.ChatException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

public final class Failures {

	private Failures() {
	}

	public static ChatException failsWith(ChatException.Reason reason, ThrowingCallable run) {
		ChatException failure = assertThatExceptionOfType(ChatException.class).isThrownBy(run).actual();
		assertThat(failure.reason()).as(failure.getMessage()).isEqualTo(reason);
		return failure;
	}

}
