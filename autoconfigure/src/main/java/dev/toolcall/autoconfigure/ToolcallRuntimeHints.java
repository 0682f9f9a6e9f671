package dev.toolcall.autoconfigure;

import java.util.stream.Stream;

import dev.toolcall.chat.ChatEvent;
import dev.toolcall.discovery.DataHints;
import dev.toolcall.model.Message;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.schema.types.Javadocs;
import org.jspecify.annotations.Nullable;

import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.core.ResolvableType;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.web.reactive.result.method.annotation.ArgumentResolverConfigurer;

/**
 * The hints that the library needs whatever the application's tools are.
 */
class ToolcallRuntimeHints implements RuntimeHintsRegistrar {

	@Override
	public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
		hints.resources()
			.registerPattern(Javadocs.LOCATION + "*.properties")
			.registerPattern("dev/toolcall/conversation/schema-*.sql");
		Stream.of(ChatEvent.class, Message.class, ToolDefinition.class)
			.map(ResolvableType::forClass)
			.forEach(new DataHints(hints.reflection())::register);
		// For ModelConnector and NettySender.
		hints.reflection()
			.registerTypeIfPresent(classLoader,
					"org.springframework.web.reactive.function.client.DefaultWebClientBuilder",
					MemberCategory.ACCESS_DECLARED_FIELDS)
			.registerType(ReactorClientHttpConnector.class, MemberCategory.ACCESS_DECLARED_FIELDS);
		// For the controller package's ReactiveStack.
		hints.reflection().registerType(ArgumentResolverConfigurer.class, (type) -> type.withField("customResolvers"));
	}

}
