package dev.toolcall.model.http;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;

import io.micrometer.observation.ObservationRegistry;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

import org.springframework.web.reactive.function.client.ClientRequest;
import org.springframework.web.reactive.function.client.WebClient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/**
 * A request passes a WebClient only if the application has set something on its builder.
 * All that concerns the connection holds on that way too.
 */
class WebClientTests {

	private static HttpChatModelBuilder filtered() {
		return HttpChatModel.builder().webClient(WebClient.builder().filter((request, next) -> next.exchange(request)));
	}

	@Nested
	class Choice extends WireTest {

		private static final Protocol CHAT = Protocol.CHAT_COMPLETIONS;

		@Test
		void untouchedBuilderIsNeverBuiltAndTheRequestIsTheSame() {
			this.provider.answer(answer(CHAT, "Hi"));
			AtomicInteger built = new AtomicInteger();
			WebClient.Builder client = WebClient.builder().codecs((codecs) -> built.incrementAndGet());
			ask(model(CHAT, (builder) -> builder.webClient(client).apiKey("key").header("X-Team", "a")), QUESTION);
			Provider.Request direct = this.provider.last();
			assertThat(built).hasValue(0);

			client.filter((request, next) -> next.exchange(request));
			ask(model(CHAT, (builder) -> builder.webClient(client).apiKey("key").header("X-Team", "a")), QUESTION);
			assertThat(built).hasValue(1);
			assertThat(this.provider.last()).isNotSameAs(direct)
				.usingRecursiveComparison()
				.ignoringFields("nanos")
				.isEqualTo(direct);
		}

		@Test
		void eachSettingOfTheBuilderReachesTheRequest() {
			this.provider.answer(answer(CHAT, "Hi"));
			List<UnaryOperator<WebClient.Builder>> settings = List.of((client) -> client.defaultHeader("cookie", "a=b"),
					(client) -> client.defaultCookie("a", "b"),
					(client) -> client.defaultRequest((request) -> request.cookie("a", "b")), (client) -> client.filter(
							(request, next) -> next.exchange(ClientRequest.from(request).cookie("a", "b").build())));
			for (UnaryOperator<WebClient.Builder> setting : settings) {
				ask(model(CHAT, (builder) -> builder.webClient(setting.apply(WebClient.builder()))), QUESTION);
				assertThat(this.provider.last().headers()).containsEntry("cookie", "a=b");
			}
		}

		@Test
		void requestIsObserved() {
			this.provider.answer(answer(CHAT, "Hi"));
			List<String> names = new CopyOnWriteArrayList<>();
			ObservationRegistry registry = ObservationRegistry.create();
			registry.observationConfig().observationHandler((context) -> true).observationFilter((context) -> {
				names.add(context.getName());
				return context;
			});
			ask(model(CHAT, (builder) -> builder.webClient(WebClient.builder().observationRegistry(registry))),
					QUESTION);
			await().untilAsserted(() -> assertThat(names).contains("http.client.requests"));
		}

	}

	@Nested
	class Faults extends FaultTests {

		@Override
		protected HttpChatModelBuilder builder() {
			return filtered();
		}

	}

	@Nested
	class Streams extends StreamingTests {

		@Override
		protected HttpChatModelBuilder builder() {
			return filtered();
		}

	}

	@Nested
	class Uploads extends MediaWireTests {

		@Override
		protected HttpChatModelBuilder builder() {
			return filtered();
		}

	}

}
