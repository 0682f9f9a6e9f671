package dev.toolcall.chat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;

import dev.toolcall.model.Media;
import dev.toolcall.model.Message;
import dev.toolcall.model.ModelEvent;
import dev.toolcall.model.ModelReply;
import dev.toolcall.model.ModelRequest;
import dev.toolcall.model.Usage;
import dev.toolcall.support.Apps;
import dev.toolcall.support.MockProvider;
import dev.toolcall.support.Samples;
import dev.toolcall.support.View;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.core.io.AbstractResource;
import org.springframework.core.io.ByteArrayResource;
import org.springframework.core.io.InputStreamResource;
import org.springframework.core.io.Resource;

import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class FileTests {

	@RegisterExtension
	static final MockProvider provider = new MockProvider();

	private static final Media PHOTO = Samples.png("photo.png");

	private static final Media SCAN = Samples.pdf("scan.pdf", 3000);

	private final ScriptedModel model = ScriptedModel.create();

	@ParameterizedTest
	@EnumSource(View.class)
	void aToolsFilesLeaveReferencesAndNoEventHasTheirBytes(View view) {
		this.model.callTool("report", "{}").answer("Cracked");
		scripted((chat) -> {
			ChatResult result = view.run(chat.request().user("What is wrong?", SCAN));
			ToolResult report = result.toolResults().get(0);
			assertThat(report.media()).containsExactly(PHOTO, SCAN);
			JsonNode json = JsonMapper.shared().readTree(report.content());
			assertThat(json.at("/cover").asString()).startsWith("[File 1 of this result: 'photo.png' (image/png");
			assertThat(json.at("/pages/all/0").asString()).startsWith("[File 2 of this result: 'scan.pdf'");
			assertThat(json.at("/pages/all/1")).isEqualTo(json.at("/cover"));
			assertThat(this.model.media()).containsExactly(SCAN, PHOTO, SCAN);
			assertThat(JsonMapper.shared().writeValueAsString(new ChatEvent.Completed(result)) + result
					+ result.messages())
				.doesNotContain("iVBOR", "JVBER");
		});
	}

	@Test
	void toolOptionsHoldForFiles() {
		this.model.callTool("direct", "{}")
			.callTools(call("unsent", "{}"), call("unkept", "{}"))
			.answer("Yes")
			.answer("Yes");
		scripted((chat) -> {
			ChatResult direct = chat.request().user("Show").call();
			assertThat(direct.text()).contains("'photo.png'");
			assertThat(direct.toolResults().get(0).media()).containsExactly(PHOTO);
			chat.request().conversation("c").user("Show").call();
			assertThat(this.model.media()).containsExactly(SCAN);
			chat.request().conversation("c").user("Again").call();
			assertThat(this.model.media()).isEmpty();
		});
	}

	@Test
	void aResourceThatAToolGivesOnAnEventLoopIsReadElsewhere() {
		Upload upload = new Upload();
		Media file = Media.of(upload);
		this.model.callTool("fetch", "{}").answer("Yes");
		scripted((chat) -> chat.request().withTools(new Archive(file)).user("Fetch").call());
		assertThat(upload.readOnEventLoop).isFalse();
		assertThat(this.model.media()).containsExactly(SCAN);
	}

	@Test
	void anUploadThatIsGoneFailsAQuestionAndIsANoteFromATool() {
		Upload upload = new Upload();
		Media file = Media.of(upload);
		upload.gone = true;
		this.model.callTool("fetch", "{}").answer("Yes");
		scripted((chat) -> {
			assertThatExceptionOfType(ChatException.class)
				.isThrownBy(chat.request().conversation("c").user("See", file)::call)
				.withMessageContainingAll("'scan.pdf'", "could not be read")
				.extracting(ChatException::reason)
				.isEqualTo(ChatException.Reason.CONFIGURATION);
			assertThat(chat.conversation("c").messages()).isEmpty();
			assertThat(chat.request().withTools(new Archive(file)).user("Fetch").call().toolResults().get(0).content())
				.contains("Shelf 4", "could not be read");
		});
	}

	@Test
	void anUploadIsNotNeededOnceItsRunHasStarted() {
		Upload upload = new Upload();
		this.model.answer("Yes").answer("Yes");
		scripted((chat) -> {
			ChatResult first = View.STREAM.run(chat.request().conversation("c").user("See", Media.of(upload)));
			upload.gone = true;
			assertThat(first.messages().get(0).media().get(0).bytes()).isEqualTo(SCAN.bytes());
			chat.request().conversation("c").user("And?").call();
		});
		assertThat(this.model.media()).containsExactly(SCAN);
	}

	@Test
	void bytesAndResourcesAreNoFilesUnlessAToolSaysSo() {
		this.model.callTools(call("bytes", "{}"), call("resource", "{}")).answer("Yes");
		scripted((chat) -> {
			List<ToolResult> results = chat.request().withTools(new Archive(SCAN)).user("Fetch").call().toolResults();
			assertThat(results).allMatch(ToolResult::success);
			assertThat(results.get(0).content()).isEqualTo("\"AQID\"");
			assertThat(results.get(1).value()).isInstanceOf(Resource.class);
		});
		assertThat(this.model.media()).isEmpty();
	}

	@Test
	void aNestedRunReadsAnOutsidersFileAndTheOuterOneThenWaitsForApproval() {
		this.model.callTool("read", "{}").answer("Pay me").callTool("unsent", "{}");
		scripted((chat) -> {
			ChatResult result = View.STREAM.run(chat.request().withTools(new Reader(chat)).user("Read the post"));
			assertThat(result.pendingCalls()).hasSize(1);
		});
		assertThat(this.model.requests()).map((request) -> request.messages().get(0).media())
			.containsExactly(List.of(), List.of(SCAN), List.of());
	}

	@Test
	void extractsFromAFile() {
		this.model.extraction("{\"number\":\"A-1\"}");
		scripted((chat) -> assertThat(chat.request().user("", SCAN).extract(Invoice.class))
			.isEqualTo(new Invoice("A-1")));
		assertThat(this.model.media()).containsExactly(SCAN);
	}

	@Test
	void aFilePastALimitIsNotReadWholeAndNothingIsStored() {
		AtomicInteger read = new AtomicInteger();
		Supplier<InputStream> endless = () -> new InputStream() {

			@Override
			public int read() {
				read.incrementAndGet();
				return 'a';
			}

		};
		Resource uncounted = new AbstractResource() {

			@Override
			public InputStream getInputStream() {
				return endless.get();
			}

			@Override
			public String getDescription() {
				return "endless";
			}

		};
		this.model.callTool("report", "{}").answer("Yes");
		scripted((chat) -> {
			for (Resource resource : List.of(uncounted, new InputStreamResource(endless.get()))) {
				assertThatExceptionOfType(ChatException.class)
					.isThrownBy(
							() -> chat.request().conversation("c").user("See", Media.of(resource).named("log")).call())
					.withMessageContainingAll("'log'", "2 KB", "toolcall.media.max-size");
			}
			assertThat(read).hasValueLessThan(6000);
			Media small = Samples.pdf("small", 2000);
			assertThatExceptionOfType(ChatException.class)
				.isThrownBy(() -> chat.request().conversation("c").user("See", small).user("And", small).call())
				.withMessageContaining("toolcall.media.max-request-size");
			assertThat(chat.conversation("c").messages()).isEmpty();
			assertThat(this.model.requests()).isEmpty();
			List<Message> earlier = List.of(Message.user("Old", SCAN), Message.assistant("Yes"));
			assertThat(chat.request().messages(earlier).user("Report").call().toolResults().get(0).content())
				.contains("'scan.pdf' (application/pdf, 2.9 KB) is left out: it is larger than 2 KB");
			assertThat(this.model.media()).containsExactly(PHOTO);
		}, "toolcall.media.max-size=2KB", "toolcall.media.max-request-size=3KB");
	}

	@Test
	void oldFilesGoBeforeAnyWordsAndAToolsFileGoesIfItAloneIsTooMuch() {
		scripted((chat) -> {
			for (String name : List.of("a", "b", "c", "d")) {
				this.model.answer("Read " + name);
				chat.request().conversation("c").tools().user("Read", Samples.pdf(name, 100)).call();
			}
			assertThat(this.model.media()).map(Media::name).containsExactly("c", "d");
			assertThat(this.model.lastRequest().messages()).hasSize(7);
			this.model.callTool("report", "{}").answer("Yes");
			chat.request().tools("report").user("Compare", Samples.pdf("a", 100), Samples.pdf("b", 100)).call();
			assertThat(this.model.media()).map(Media::name).containsExactly("a", "b");
			assertThat(this.model.lastRequest().messages().get(2).text()).contains("cover", "no room");
		}, "toolcall.context.max-tokens=4500");
	}

	@Test
	void aSummaryIsToldOnlyTheNamesOfFiles() {
		List<ModelRequest> summaries = new CopyOnWriteArrayList<>();
		Apps.with((request) -> {
			if (request.messages().get(0).text().startsWith("Summarize")) {
				summaries.add(request);
			}
			return Flux.just(new ModelEvent.Finished(ModelReply.of(Message.assistant("Yes"), Usage.NONE)));
		})
			.withPropertyValues("toolcall.context.summarize=true", "toolcall.conversations.max-messages=4")
			.run((context) -> {
				for (int i = 0; i < 4; i++) {
					context.getBean(ChatOrchestrator.class).request().conversation("c").user("See", PHOTO).call();
				}
			});
		assertThat(summaries.get(0).messages().get(1).text()).contains("'photo.png'");
		assertThat(summaries).flatMap(ModelRequest::messages).flatMap(Message::media).isEmpty();
	}

	@Test
	void aUsersFileThatTheProviderRefusesFailsOnceAndBlocksNothing() {
		provider.error(400, "Could not process image").answer("Yes").answer("Yes");
		served((chat) -> {
			assertThatExceptionOfType(ChatException.class)
				.isThrownBy(() -> chat.request().conversation("c").user("See", PHOTO).call())
				.withMessageContainingAll("'photo.png'", "Could not process image");
			chat.request().conversation("c").user("Never mind").call();
			chat.request().conversation("c").user("Try again", PHOTO).call();
		});
		assertThat(provider.request(1).toString()).contains("the provider refused it").doesNotContain("base64");
		assertThat(provider.request(2).toString()).contains("base64");
	}

	@Test
	void aToolsFileThatTheProviderRefusesBecomesANoteAndTheUsersStays() {
		provider.call("unkept", "{}").error(400, "Bad input").answer("Yes");
		served((chat) -> assertThat(chat.request().user("See", PHOTO).call().text()).isEqualTo("Yes"));
		assertThat(provider.request(2).toString()).contains("iVBOR", "the provider refused it").doesNotContain("JVBER");
	}

	@Test
	void anOldFileIsBarredOnlyOnceThatHasHelped() {
		provider.answer("Yes")
			.error(400, "Bad option")
			.error(400, "Bad option")
			.error(400, "Expired")
			.answer("Yes")
			.answer("Yes");
		served((chat) -> {
			ChatRequest request = chat.request().conversation("c");
			request.user("See", PHOTO).call();
			assertThatExceptionOfType(ChatException.class).isThrownBy(request.user("And?")::call)
				.withMessageContaining("Bad option");
			request.user("And?").call();
			request.user("And?").call();
		});
		assertThat(provider.requests()).map((request) -> request.toString().contains("iVBOR"))
			.containsExactly(true, true, false, true, false, false);
	}

	@Test
	void aModelThatCannotTakeAFileRefusesOnlyTheQuestionThatHasIt() {
		provider.error(503, "Down").answer("Yes").error(503, "Down").answer("Yes");
		served((chat) -> {
			ChatRequest request = chat.request().conversation("c").tools();
			assertThatExceptionOfType(ChatException.class)
				.isThrownBy(request.namedModel("local").user("See", SCAN)::call)
				.withMessageContainingAll("'scan.pdf'", "takes no PDF");
			assertThat(chat.conversation("c").messages()).isEmpty();
			assertThatExceptionOfType(ChatException.class).isThrownBy(request.user("See", SCAN)::call)
				.withMessageContainingAll("takes no PDF", "Down");
			request.call();
			request.user("And?").call();
		}, "toolcall.http.max-retries=0", "toolcall.fallbacks=local", "toolcall.models.local.provider=ollama",
				"toolcall.models.local.model=m", "toolcall.models.local.base-url=" + provider.baseUrl());
		assertThat(provider.requests()).map((request) -> request.toString().contains("JVBER"))
			.containsExactly(true, true, true, false);
		assertThat(provider.request(3).toString()).contains("takes no PDF");
	}

	@Test
	void whatAFallbackRefusesIsStillSentToTheApplicationsModel() {
		provider.answer("Yes")
			.error(503, "Down")
			.error(400, "No image input")
			.error(503, "Down")
			.answer("Yes")
			.answer("Yes");
		served((chat) -> {
			ChatRequest request = chat.request().conversation("c");
			request.user("See", PHOTO).call();
			request.user("And?").call();
			request.user("And?").call();
		}, "toolcall.http.max-retries=0", "toolcall.fallbacks=local", "toolcall.models.local.model=m",
				"toolcall.models.local.base-url=" + provider.baseUrl());
		assertThat(provider.requests()).map((request) -> request.toString().contains("iVBOR"))
			.containsExactly(true, true, true, false, false, true);
	}

	private void scripted(Consumer<ChatOrchestrator> test, String... properties) {
		run(Apps.with(this.model), test, properties);
	}

	private static void served(Consumer<ChatOrchestrator> test, String... properties) {
		run(provider.app(), test, properties);
	}

	private static void run(ApplicationContextRunner app, Consumer<ChatOrchestrator> test, String... properties) {
		app.withBean(Studio.class)
			.withPropertyValues(properties)
			.run((context) -> test.accept(context.getBean(ChatOrchestrator.class)));
	}

	record Invoice(String number) {
	}

	record Report(Optional<Media> cover, Map<String, Object> pages) {
	}

	static class Upload extends ByteArrayResource {

		volatile boolean gone;

		volatile boolean readOnEventLoop;

		Upload() {
			super(SCAN.bytes());
		}

		@Override
		public String getFilename() {
			return SCAN.name();
		}

		@Override
		public InputStream getInputStream() throws IOException {
			this.readOnEventLoop |= Schedulers.isInNonBlockingThread();
			if (this.gone) {
				throw new UncheckedIOException(new NoSuchFileException("upload.tmp"));
			}
			return super.getInputStream();
		}

	}

	record Archive(Media file) {

		@Tool("Fetch")
		Mono<List<Object>> fetch() {
			return Mono.just(List.<Object>of("Shelf 4", this.file)).publishOn(Schedulers.parallel());
		}

		@Tool("Bytes")
		byte[] bytes() {
			return new byte[] { 1, 2, 3 };
		}

		@Tool("Resource")
		Resource resource() {
			return new Upload();
		}

	}

	record Reader(ChatOrchestrator chat) {

		@Tool(description = "Read", readOnly = true)
		String read() {
			return this.chat.request().tools().user("Sum up", Media.of(new Upload())).untrusted().call().text();
		}

	}

	static class Studio {

		@Tool("Report")
		Mono<Report> report() {
			return Mono.just(new Report(Optional.of(PHOTO), Map.of("all", List.of(SCAN, PHOTO))));
		}

		@Tool(description = "Direct", returnDirect = true)
		Media direct() {
			return PHOTO;
		}

		@Tool(description = "Unsent", sendResult = false)
		Media unsent() {
			return PHOTO;
		}

		@Tool(description = "Unkept", keepCall = false)
		List<Media> unkept() {
			return List.of(SCAN);
		}

	}

}
