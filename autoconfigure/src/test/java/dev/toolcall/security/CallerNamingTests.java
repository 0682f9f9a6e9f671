package dev.toolcall.security;

import java.util.List;
import java.util.function.Supplier;

import dev.toolcall.autoconfigure.ToolcallSecurityAutoConfiguration;
import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.conversation.CallerResolver;
import dev.toolcall.conversation.CallerResolver.Caller;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;

import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;

import static dev.toolcall.security.Users.ANN;
import static dev.toolcall.security.Users.as;
import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

class CallerNamingTests {

	private final ScriptedModel model = ScriptedModel.create();

	@Test
	void resolverOfALaterStarterWinsAndDoesNotBackOff() {
		this.model.answer("Hello");
		Apps.with(this.model).withConfiguration(AutoConfigurations.of(TenantStarter.class)).run((context) -> {
			as(ANN, () -> context.getBean(ChatOrchestrator.class).request().conversation("c").user("Hi").call());
			assertThat(context.getBean(ConversationStore.class).find("c").owner()).isEqualTo("acme/ann");
		});
	}

	@ParameterizedTest
	@NullSource
	@ValueSource(strings = { "", " ", "absent" })
	void principalWhomTheResolverDoesNotNameOpensAndStoresNothing(String name) {
		CallerResolver resolver = () -> "absent".equals(name) ? Mono.empty() : Mono.just(Caller.named(name));
		ToolFunction pay = ToolFunction.builder("pay").approval(true).handler((arguments, context) -> "").build();
		this.model.answer("Unstored").callTool("pay", "{}").answer("Anonymous");
		Apps.with(this.model).withBean(CallerResolver.class, () -> resolver).run((context) -> {
			ChatOrchestrator chat = context.getBean(ChatOrchestrator.class);
			assertThat(as(ANN, () -> chat.ask("Hi"))).isEqualTo("Unstored");
			for (Supplier<?> use : List.<Supplier<?>>of(chat.request().conversation("c").user("Hi")::call,
					chat.request().withTools(pay).user("Pay")::call, chat.conversation("c")::messages,
					chat.conversation("c")::pendingCalls, chat.conversation("c")::delete)) {
				assertThat(failsWith(Reason.CONFIGURATION, () -> as(ANN, use))).hasMessageContaining("CallerResolver");
			}
			assertThat(chat.request().conversation("c").user("Hi").call().text()).isEqualTo("Anonymous");
		});
	}

	@AutoConfiguration(after = ToolcallSecurityAutoConfiguration.class)
	static class TenantStarter {

		@Bean
		@ConditionalOnMissingBean
		CallerResolver tenantResolver() {
			return () -> Mono.just(Caller.named("acme/" + Users.current()));
		}

	}

}
