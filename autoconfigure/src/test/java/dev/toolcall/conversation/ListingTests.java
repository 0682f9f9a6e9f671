package dev.toolcall.conversation;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.List;

import dev.toolcall.chat.ChatException.Reason;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

class ListingTests extends ContractSupport {

	@Override
	ConversationStore store() {
		ConversationStore target = new InMemoryConversationStore();
		return (ConversationStore) Proxy.newProxyInstance(getClass().getClassLoader(),
				new Class<?>[] { ConversationStore.class }, (proxy, method, arguments) -> method.isDefault()
						? InvocationHandler.invokeDefault(proxy, method, arguments) : method.invoke(target, arguments));
	}

	@Test
	void storeThatCannotListFailsOnlyThat() {
		this.caller.set("ann");
		this.model.answer("Hello");
		node((chat) -> {
			assertThat(say(chat, "Hi").call().text()).isEqualTo("Hello");
			assertThat(failsWith(Reason.CONFIGURATION, () -> chat.conversations(9, null)))
				.hasMessageContaining("Implement ConversationStore.list");
		});
	}

	@Test
	void controllerCanReturnAPage() {
		assertThat(JsonMapper.shared()
			.writeValueAsString(Listing.of(List.of(new ListedConversation("a", Instant.EPOCH, "Hi", true)), "n")))
			.contains("\"id\":\"a\"", "\"time\":\"1970-01-01T00:00:00Z\"", "\"preview\":\"Hi\"", "\"waiting\":true",
					"\"next\":\"n\"");
	}

}
