package dev.toolcall.result;

import java.sql.Date;
import java.sql.Timestamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonIdentityInfo;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.ObjectIdGenerators;
import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ResultFormat;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.std.NullSerializer;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;

import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class ResultJsonTests {

	private static final String WITHHELD = "The tool succeeded, but its result cannot be shown.";

	private final ScriptedModel model = ScriptedModel.create();

	private final ApplicationContextRunner application = new ApplicationContextRunner()
		.withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class))
		.withBean(ScriptedModel.class, () -> this.model);

	@Test
	void aResultThatCannotBeWrittenIsStillASuccess(CapturedOutput log) {
		Map<String, Object> endless = new HashMap<>();
		endless.put("self", List.of(endless));
		assertThat(written(new Faulty())).startsWith(WITHHELD).doesNotContain("secret");
		assertThat(written(endless)).startsWith(WITHHELD);
		assertThat(written(ToolFunction.builder("get").format(ResultFormat.TEXT), endless)).startsWith(WITHHELD);
		assertThat(log).contains("ResultJsonTests$Faulty cannot be written", "@JsonIgnore");
	}

	@Test
	void aDirectResultThatCannotBeWrittenLeavesTheAnswerToTheModel() {
		this.model.callTool("get", "{}").answer("It is booked.");
		this.application.run((context) -> {
			context.getBean(ToolRegistry.class)
				.register(ToolFunction.builder("get").returnDirect(true).handler((a, c) -> new Faulty()).build());
			assertThat(context.getBean(ChatOrchestrator.class).ask("Book")).isEqualTo("It is booked.");
			assertThat(this.model.toolResults().get(0)).startsWith(WITHHELD);
		});
	}

	@Test
	void anObjectWithFieldsAndNoGettersIsWithheld(CapturedOutput log) {
		record Nothing() {
		}
		assertThat(written(new Opaque())).startsWith(WITHHELD);
		assertThat(written(Map.of("a", List.of(new Opaque(), new Annotated(), new Nothing()))))
			.isEqualTo("{'a':['[cannot be shown]','[cannot be shown]',{}]}");
		assertThat(log).contains("ResultJsonTests$Opaque has fields and no getters").doesNotContain("4711");
	}

	@Test
	void soIsAContainerThatShowsOnlyWhetherItIsEmpty() {
		record Tank(boolean empty) {
		}
		class Bag extends Opaque {

			public boolean isEmpty() {
				return false;
			}

		}
		assertThat(written(List.of(new Bag(), new Tank(true)))).isEqualTo("['[cannot be shown]',{'empty':true}]");
	}

	@Test
	void anSqlArrayIsItsElements() {
		try (SingleConnectionDataSource database = new SingleConnectionDataSource("jdbc:h2:mem:", true)) {
			assertThat(written(new JdbcTemplate(database).queryForMap("select array[1, 2] a")))
				.isEqualTo("{'A':[1,2]}");
		}
	}

	@Test
	void aBackReferenceIsCutAndARepeatIsNot() {
		Node parent = new Node("a");
		Node child = new Node("b");
		parent.next().addAll(List.of(child, child, parent));
		child.next().add(parent);
		assertThat(written(parent)).isEqualTo("{'name':'a','next':[{'name':'b','next':['[shown above]']},"
				+ "{'name':'b','next':['[shown above]']},'[shown above]']}");
	}

	@Test
	void aDenseGraphIsWrittenInTimeWithEachOfItsObjects() {
		List<Node> nodes = IntStream.range(0, 40).mapToObj((i) -> new Node("n" + i)).toList();
		nodes.forEach((node) -> node.next().addAll(nodes));
		assertThat(written(nodes.get(0))).contains("'n39'").doesNotContain("Truncated");
	}

	@Test
	void jacksonsOwnAnnotationsStillApply() {
		@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
		record Cat(int lives) {
		}
		@JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
		record Ring(List<Ring> next) {
		}
		record Holder(@JsonUnwrapped(prefix = "its_") Node flat, @JsonIgnoreProperties("next") Node part, Cat cat,
				Ring ring) {
		}
		Ring ring = new Ring(new ArrayList<>());
		ring.next().add(ring);
		Node node = new Node("a");
		Holder holder = new Holder(node, node, new Cat(9), ring);
		assertThat(written(holder)).isEqualTo(JsonMapper.shared().writeValueAsString(holder).replace('"', '\''));
	}

	@Test
	void aDayStaysThatDayInAnyZone() {
		record Row(java.util.Date plain, @JsonFormat(pattern = "dd.MM.yyyy") Date formatted, Timestamp at) {
		}
		TimeZone before = TimeZone.getDefault();
		TimeZone.setDefault(TimeZone.getTimeZone("Europe/Berlin"));
		try {
			Date day = Date.valueOf("2026-03-01");
			assertThat(written(new Row(day, day, Timestamp.valueOf("2026-03-01 00:30:00"))))
				.isEqualTo("{'plain':'2026-03-01','formatted':'01.03.2026','at':'2026-03-01T00:30:00+01:00'}");
			assertThat(written(Map.of(day, 1))).isEqualTo("{'2026-03-01':1}");
			JdbcTemplate jdbc = new JdbcTemplate(new DriverManagerDataSource("jdbc:h2:mem:;TIME ZONE=Europe/Berlin"));
			assertThat(written(jdbc.queryForList("select date '2026-03-01' d"))).isEqualTo("[{'D':'2026-03-01'}]");
		}
		finally {
			TimeZone.setDefault(before);
		}
	}

	@Test
	void whatTheApplicationHasChosenWins() {
		JsonMapper mapper = JsonMapper.builder()
			.addModule(new SimpleModule().addSerializer(Date.class, NullSerializer.instance))
			.defaultTimeZone(TimeZone.getTimeZone("Asia/Tokyo"))
			.build();
		this.application.withBean(JsonMapper.class, () -> mapper).run((context) -> {
			ToolRegistry registry = context.getBean(ToolRegistry.class);
			registry.register(
					ToolFunction.builder("get").handler((a, c) -> List.of(new Date(0), new Timestamp(0))).build());
			assertThat(registry.invoke("get", "{}").content()).isEqualTo("[null,\"1970-01-01T09:00:00.000+09:00\"]");
		});
	}

	@Test
	void anAsyncVoidToolIsNotReportedAsDone(CapturedOutput log) {
		CountDownLatch mayEnd = new CountDownLatch(1);
		this.application.withBean(CountDownLatch.class, () -> mayEnd).withBean(Mailer.class).run((context) -> {
			assertThat(context.getBean(ToolRegistry.class).invoke("send", "{}").content())
				.startsWith("Started in the background.");
			mayEnd.countDown();
		});
		assertThat(log).contains("@Async void", "Mailer.send", "CompletableFuture<Void>");
	}

	private static String written(Object value) {
		return written(ToolFunction.builder("get"), value);
	}

	private static String written(ToolFunction.Builder tool, Object value) {
		ToolRegistry registry = ToolRegistry.create();
		registry.register(tool.handler((arguments, context) -> value).build());
		ToolResult result = registry.invoke("get", "{}");
		assertThat(result.error()).isNull();
		assertThat(result.value() == value).isTrue();
		return result.content().replace('"', '\'');
	}

	record Node(String name, List<Node> next) {

		Node(String name) {
			this(name, new ArrayList<>());
		}

	}

	static class Faulty {

		public String getName() {
			throw new IllegalStateException("secret");
		}

	}

	static class Opaque {

		final String pin = "4711";

	}

	@JsonIgnoreProperties(ignoreUnknown = true)
	static class Annotated extends Opaque {

	}

	@EnableAsync
	static class Mailer {

		private final CountDownLatch mayEnd;

		Mailer(CountDownLatch mayEnd) {
			this.mayEnd = mayEnd;
		}

		@Async
		@Tool(description = "Send")
		void send() throws InterruptedException {
			this.mayEnd.await();
		}

	}

}
