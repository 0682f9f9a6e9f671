package dev.toolcall.model.http;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;

import dev.toolcall.model.ChatModel;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelException;
import dev.toolcall.model.ModelException.Reason;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

import org.springframework.http.HttpHeaders;
import org.springframework.http.client.reactive.ReactorClientHttpConnector;
import org.springframework.util.unit.DataSize;
import org.springframework.web.reactive.function.client.ExchangeFilterFunction;
import org.springframework.web.reactive.function.client.WebClient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

class FaultTests extends WireTest {

	private static final Protocol CHAT = Protocol.CHAT_COMPLETIONS;

	private static final String SOON = "retry-after-ms: 1";

	private static final String KEY = "sk-very-secret-key";

	@ParameterizedTest
	@ValueSource(ints = { 408, 409, 429, 500, 503, 529 })
	void passingStatusIsRetriedWithTheSameBytes(int status) {
		this.provider.answer(Provider.status(status, "{}", SOON), answer(CHAT, "Hi"));
		// With room for a second connection, a quick retry may not wait for the first.
		ChatModel model = model(CHAT, (builder) -> builder.maxConnections(1));
		assertThat(ask(model, QUESTION).message().text()).isEqualTo("Hi");
		assertThat(this.provider.requests()).extracting(Provider.Request::body)
			.containsExactly(this.provider.last().body(), this.provider.last().body());
		assertThat(this.provider.acceptedConnections()).isOne();
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`',
			textBlock = """
					429 | {"error":{"message":"Slow down"}}                                 | RATE_LIMITED     | 3 | Slow down
					429 | {"error":{"type":"insufficient_quota","message":"Pay"}}           | QUOTA            | 1 | Pay
					402 | {"error":"No credit"}                                             | QUOTA            | 1 | No credit
					400 | {"error":{"message":"Your credit balance is too low"}}            | QUOTA            | 1 | too low
					400 | {"error":{"code":"context_length_exceeded","message":"Big"}}      | CONTEXT_TOO_LONG | 1 | Big
					500 | {"error":{"message":"Context size has been exceeded."}}           | CONTEXT_TOO_LONG | 1 | Context
					429 | {"error":"Request too large for m-4.1 on tokens per min: Limit 9"} | CONTEXT_TOO_LONG | 1 | Limit 9
					429 | {"error":"Rate limit reached for m on tokens per min: Limit 9"}   | RATE_LIMITED     | 3 | Limit 9
					422 | {"error":"inputs tokens + max_new_tokens must be <= 9"}           | CONTEXT_TOO_LONG | 1 | inputs
					400 | {"error":"The prompt is longer than the maximum model length"}    | CONTEXT_TOO_LONG | 1 | longer
					400 | {"error":"prompt token count of 10 exceeds the limit of 9"}       | CONTEXT_TOO_LONG | 1 | count
					400 | {"error":"Invalid 'messages[1].content': string too long"}        | CONTEXT_TOO_LONG | 1 | string
					400 | {"error":"Invalid 'tools[1].description': string too long"}       | PROVIDER         | 1 | string
					400 | [{"error":{"code":400,"message":"API key not valid."}}]           | AUTHENTICATION   | 1 | apiKey
					401 | {"detail":"Who?"}                                                 | AUTHENTICATION   | 1 | No key was sent
					404 | {"message":"Model x does not exist"}                              | PROVIDER         | 1 | builder's model
					404 | 404 page not found                                                | PROVIDER         | 1 | baseUrl
					422 | {"message":{"detail":[{"msg":"Extra inputs"}]}}                   | PROVIDER         | 1 | Extra inputs
					502 | <html><style>p{}</style><h1>Bad Gateway</h1></html>               | PROVIDER         | 3 | 502: Bad Gateway.
					200 | <html><title>Sign in</title></html>                               | PROVIDER         | 1 | reply: Sign in.
					200 | {"hello":"world"}                                                 | PROVIDER         | 1 | not a model's reply
					200 | {"choices":[]}                                                    | PROVIDER         | 1 | not a model's reply
					200 | {"choices":[}                                                     | PROVIDER         | 1 | not valid JSON
					200 | {"error":{"code":400,"message":"No"}}                             | PROVIDER         | 1 | error: No.
					200 | {"choices":[{"error":{"code":502,"message":"Upstream"}}]}         | PROVIDER         | 3 | Upstream
					200 | {"choices":[{"message":{"content":"Half"},"finish_reason":"abort"}]} | PROVIDER      | 3 | abort
					200 | {"choices":[{"message":{"content":"Hal                            | TRANSPORT        | 3 | stopped
					200 | {"choices":[{"message":{"content":"Half"},                        | TRANSPORT        | 3 | stopped
					200 | ``                                                                | TRANSPORT        | 3 | stopped
					""")
	void errorHasItsReasonTheProvidersWordsAndTheRequestId(int status, String body, Reason reason, int attempts,
			String words) {
		this.provider.answer(Provider.status(status, body, SOON, "x-request-id: req_7"));
		ModelException failure = failure(model(CHAT), false);
		assertThat(failure.reason()).isEqualTo(reason);
		assertThat(failure.requestId()).isEqualTo("req_7");
		assertThat(failure).hasMessageContaining(words).hasMessageContaining("req_7");
		assertThat(this.provider.requests()).hasSize(attempts);
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|',
			value = { "${SHOP_KEY} | ${SHOP_KEY}, and that variable is not set", "\"sk-very-secret-key\" | in quotes" })
	void refusalSaysWhatIsPlainlyWrongWithTheKey(String key, String fault) {
		this.provider.answer(Provider.status(401, "{}"));
		assertThat(failure(model(CHAT, (builder) -> builder.apiKey(key)), false)).hasMessageContaining(fault)
			.hasMessageNotContaining(KEY);
	}

	@ParameterizedTest
	@CsvSource({ "400, x-should-retry: true, 3", "503, x-should-retry: false, 1", "429, Retry-After: 121, 1" })
	void serverDecidesOnRetries(int status, String header, int attempts) {
		this.provider
			.answer(Provider.status(status, "{}", header, header.startsWith("x") ? SOON : "retry-after-ms: 0"));
		assertThat(failure(model(CHAT), true).status()).isEqualTo(status);
		assertThat(this.provider.requests()).hasSize(attempts);
	}

	@Test
	void aGatewaysLongHeadersAreNoFault() {
		this.provider.answer(Provider.status(200, """
				{"choices":[{"message":{"content":"Hi"}}]}""", "X-Trace: " + "x".repeat(20_000)));
		assertThat(ask(model(Protocol.CHAT_COMPLETIONS), QUESTION).message().text()).isEqualTo("Hi");
	}

	@Test
	void waitIsTheServersOrElseDoubles() {
		HttpHeaders headers = new HttpHeaders();
		assertThat(Backoff.after(0, headers)).isBetween(Duration.ofMillis(375), Duration.ofMillis(500));
		assertThat(Backoff.after(2, headers)).isBetween(Duration.ofMillis(1500), Duration.ofSeconds(2));
		assertThat(Backoff.after(99, headers)).isBetween(Duration.ofSeconds(6), Duration.ofSeconds(8));
		headers.set("Retry-After", "soon");
		assertThat(Backoff.after(0, headers)).isLessThanOrEqualTo(Duration.ofMillis(500));
		headers.setInstant("Retry-After", Instant.now().plusSeconds(60));
		assertThat(Backoff.after(0, headers)).isBetween(Duration.ofSeconds(30), Duration.ofSeconds(60));
		headers.set("Retry-After", "1.5");
		assertThat(Backoff.after(0, headers)).hasMillis(1500);
		headers.set("retry-after-ms", "20");
		assertThat(Backoff.after(0, headers)).hasMillis(20);
	}

	@ParameterizedTest
	@EnumSource
	void streamThatJustStopsIsNoAnswerAndIsNotRetried(Protocol protocol) {
		for (String tail : List.of("", "data: {\"ty")) {
			this.provider.requests().clear();
			this.provider.answer(Provider.status(200, textDelta(protocol, "Half") + tail, SOON));
			expectHalfThen(model(protocol), Reason.TRANSPORT, "stopped before");
		}
	}

	@ParameterizedTest
	@EnumSource
	void errorEventComesAfterTheTextBeforeIt(Protocol protocol) {
		this.provider.answer(Provider.status(200, textDelta(protocol, "Half") + """
				event: error
				data: {"type":"error","error":{"type":"overloaded_error","message":"Overloaded"}}

				""", SOON));
		expectHalfThen(model(protocol), Reason.PROVIDER, "Overloaded");
	}

	@ParameterizedTest
	@EnumSource
	void errorEventBeforeAnyTextIsRetried(Protocol protocol) {
		this.provider.answer(Provider.status(200,
				Provider.sse("{\"error\":{\"type\":\"overloaded_error\",\"message\":\"x\"}}"), SOON),
				answer(protocol, "Hi"));
		assertThat(reply(model(protocol), request(true, QUESTION)).message().text()).isEqualTo("Hi");
	}

	@Test
	void wholeReplyCutAtAnyByteIsNoAnswer() {
		String body = """
				{"id":null,"choices":[{"index":0,"finish_reason":"stop","message":{"content":"a}\\n"}}],"usage":{"x":-1.5}}""";
		HttpChatModel model = model(CHAT, (builder) -> builder.maxRetries(0));
		for (int end = 0; end < body.length(); end++) {
			this.provider.answer(Provider.json(body.substring(0, end)));
			assertThat(failure(model, false).reason()).as(body.substring(0, end)).isEqualTo(Reason.TRANSPORT);
		}
	}

	@Test
	void bareErrorWithinAStreamIsNotPassedOver() {
		this.provider.answer(Provider.status(200, textDelta(CHAT, "Half")
				+ Provider.sse("{\"object\":\"error\",\"message\":\"Engine died\",\"code\":500}", "[DONE]")));
		expectHalfThen(model(CHAT), Reason.PROVIDER, "Engine died");
	}

	@Test
	void firstOfSeveralDocumentsIsNoAnswer() {
		this.provider.answer(Provider.json("{\"choices\":[{\"delta\":{\"content\":\"Half\"}}]}\n".repeat(2)));
		assertThat(failure(model(CHAT), true)).hasMessageContaining("not valid JSON");
	}

	@Test
	void quotaInsideAResponsesStreamIsNotRetried() {
		this.provider
			.answer(Provider.events("{\"type\":\"error\",\"code\":\"insufficient_quota\",\"message\":\"Pay\"}"));
		assertThat(failure(model(Protocol.RESPONSES), true).reason()).isEqualTo(Reason.QUOTA);
		assertThat(this.provider.requests()).hasSize(1);
	}

	@Test
	void stalledStreamTimesOut() {
		this.provider.answer((out) -> out.head(200).chunk(textDelta(CHAT, "Half")).stall());
		expectHalfThen(model(CHAT, (builder) -> builder.readTimeout(Duration.ofMillis(500))), Reason.TRANSPORT,
				"readTimeout");
	}

	@Test
	void silentServerTimesOut() {
		this.provider.answer(Provider.Out::stall);
		assertThat(failure(model(CHAT, (builder) -> builder.readTimeout(Duration.ofMillis(100)).maxRetries(0)), false))
			.hasMessageContaining("timed out");
	}

	@Test
	void connectionClosedWithinAStreamIsNoAnswer() {
		this.provider.answer((out) -> out.head(200).chunk(textDelta(CHAT, "Half")).socket().close());
		expectHalfThen(model(CHAT), Reason.TRANSPORT, "broke off");
	}

	private void expectHalfThen(ChatModel model, Reason reason, String words) {
		StepVerifier.create(model.exchange(request(true, QUESTION)))
			.expectNext(new ModelEvent.TextDelta("Half"))
			.expectErrorSatisfies((error) -> assertThat(error).hasMessageContaining(words)
				.isInstanceOfSatisfying(ModelException.class, (ex) -> assertThat(ex.reason()).isEqualTo(reason)))
			.verify(Duration.ofSeconds(20));
		assertThat(this.provider.requests()).hasSize(1);
	}

	@Test
	void pooledConnectionThatDiedIsReplaced() {
		HttpChatModel model = model(CHAT);
		this.provider.answer(answer(CHAT, "One"), Provider.Out::reset, answer(CHAT, "Two"));
		ask(model, QUESTION);
		assertThat(ask(model, QUESTION).message().text()).isEqualTo("Two");
	}

	@Test
	void refusedConnectionNamesTheUrl() throws IOException {
		this.provider.close();
		ModelException failure = failure(model(CHAT, (builder) -> builder.maxRetries(0)), false);
		assertThat(failure.reason()).isEqualTo(Reason.TRANSPORT);
		assertThat(failure).hasMessageContaining(this.provider.url());
	}

	@ParameterizedTest
	@ValueSource(strings = { "{\"a\":\"", "data: ", "<html>" })
	void endlessBodyIsGivenUp(String start) {
		this.provider.answer((out) -> {
			out.head(200).chunk(start);
			while (true) {
				out.chunk("x".repeat(8192));
			}
		});
		assertThat(failure(model(CHAT, (builder) -> builder.maxResponseSize(DataSize.ofKilobytes(100))), true))
			.hasMessageContaining(start.startsWith("<") ? "not a model's reply" : "maxResponseSize");
		await().until(() -> this.provider.openConnections() == 0);
		assertThat(this.provider.requests()).hasSize(1);
	}

	@Test
	void cancellingClosesTheConnection() {
		this.provider.answer((out) -> out.head(200).chunk(textDelta(CHAT, "a").repeat(50)).stall());
		List<ModelEvent> seen = new CopyOnWriteArrayList<>();
		Disposable run = model(CHAT).exchange(request(true, QUESTION)).subscribe(seen::add);
		await().until(() -> !seen.isEmpty());
		run.dispose();
		await().until(() -> this.provider.openConnections() == 0);
	}

	@Test
	void cancellingBetweenHeadAndBodyClosesTheConnection() {
		this.provider.answer((out) -> out.head(200).chunk(textDelta(CHAT, "a")).stall());
		AtomicBoolean headCame = new AtomicBoolean();
		WebClient.Builder client = WebClient.builder().filter(ExchangeFilterFunction.ofResponseProcessor((response) -> {
			headCame.set(true);
			return Mono.never();
		}));
		ChatModel model = model(CHAT, (builder) -> builder.webClient(client));
		Disposable run = model.exchange(request(true, QUESTION)).subscribe();
		await().untilTrue(headCame);
		run.dispose();
		await().until(() -> this.provider.openConnections() == 0);
	}

	@ParameterizedTest
	@ValueSource(booleans = { false, true })
	void redirectCarriesNoKeyEvenOnAConnectorThatFollows(boolean follows) throws IOException {
		try (Provider other = new Provider().answer(answer(Protocol.ANTHROPIC, "Hi"))) {
			this.provider.answer(Provider.status(307, "", "Location: " + other.url() + "/messages"));
			ModelException failure = failure(
					model(Protocol.ANTHROPIC,
							(builder) -> builder.apiKey(KEY)
								.connector((client) -> new ReactorClientHttpConnector(client.followRedirect(follows)))),
					false);
			assertThat(failure.reason()).isEqualTo(Reason.CONFIGURATION);
			assertThat(other.requests()).isEmpty();
		}
	}

	@Test
	void secretsThatAProviderQuotesAreTakenOut() {
		HttpChatModel model = model(CHAT,
				(builder) -> builder.baseUrl(this.provider.url() + "?key=query-secret")
					.apiKey(KEY)
					.header("X-Token", "header-secret")
					.maxRetries(0));
		String quoted = KEY + " query-secret header-secret";
		for (Provider.Answer answer : List.of(Provider.status(401, "{\"error\":\"" + quoted + "\"}"),
				Provider.events("{\"error\":\"" + quoted + "\"}"), Provider.json(quoted), Provider.Out::reset)) {
			this.provider.answer(answer);
			StringWriter trace = new StringWriter();
			failure(model, true).printStackTrace(new PrintWriter(trace));
			assertThat(trace + " " + model).doesNotContain(quoted.split(" "));
		}
	}

}
