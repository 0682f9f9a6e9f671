package dev.toolcall.sample;

import java.time.LocalDate;
import java.util.UUID;

import dev.toolcall.chat.ChatException;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.chat.ChatResult;
import dev.toolcall.conversation.PendingCall;
import dev.toolcall.model.ToolDefinition;
import dev.toolcall.review.Reviews;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolResult;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.test.context.ActiveProfiles;
import org.springframework.test.context.jdbc.Sql;
import org.springframework.test.jdbc.JdbcTestUtils;

import static dev.toolcall.test.ScriptedModel.call;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

/**
 * The real loop, tools and database. Only the model is scripted.
 */
@SpringBootTest(properties = "toolcall.base-url=http://127.0.0.1:1")
@ActiveProfiles("test")
@Import(ScriptedModelConfiguration.class)
@Sql(statements = { "delete from part_order", "delete from repair", "update part set on_order = 0" })
class DeskTests {

	@Autowired
	private ScriptedModel model;

	@Autowired
	private Desk desk;

	@Autowired
	private JdbcClient jdbc;

	@Autowired
	private Reviews reviews;

	private ChatRequest conversation;

	@BeforeEach
	void begin() {
		this.model.reset();
		SecurityContextHolder.getContext().setAuthentication(Staff.technician());
		this.conversation = this.desk.request(UUID.randomUUID().toString());
	}

	@AfterEach
	void scriptIsUsedUp() {
		SecurityContextHolder.clearContext();
		this.model.verify();
	}

	@Test
	void parallelCallsTellTheModelWhatIsInTheDatabase() {
		this.model.callTools(call("findMachine", """
				{"machineId": "P-101"}"""), call("readSensorLog", """
				{"machineId": "P-101", "hours": 1}""")).answer("It shakes.");
		ChatResult result = this.conversation.user("What is wrong with P-101?").call();
		assertThat(result.text()).isEqualTo("It shakes.");
		assertThat(this.model.toolResults()).satisfiesExactly((machine) -> assertThat(machine).contains("Coolant pump"),
				(log) -> assertThat(log).containsOnlyOnce("takenAt").contains("\"vibration\":7.8"));
	}

	@Test
	void javadocDescribesToolsAndParameters() {
		this.model.answer("Hello.");
		this.conversation.user("Hello").call();
		assertThat(this.model.lastRequest().tools()).filteredOn((tool) -> tool.name().equals("readSensorLog"))
			.singleElement()
			.satisfies((tool) -> {
				assertThat(tool.description()).startsWith("Read a machine's hourly sensor log");
				assertThat(tool.parameters().at("/properties/hours/description").asString())
					.contains("how many hours to go back");
			});
	}

	@Test
	void modelIsToldOfAnUnknownMachine() {
		this.model.callTool("checkSpareParts", """
				{"machineId": "X-999"}""").answer("No such machine.");
		this.conversation.user("Any parts for X-999?").call();
		assertThat(this.model.toolResults()).singleElement().asString().contains("There is no machine X-999.");
	}

	@Test
	void orderWaitsForApproval() {
		this.model.callTool("orderPart", """
				{"partNumber": "BRG-6205", "quantity": 2}""").answer("Ordered.");
		ChatResult paused = this.conversation.user("Order two bearings").call();
		assertThat(paused.status()).isEqualTo(ChatResult.Status.AWAITING_APPROVAL);
		assertThat(rows("part_order")).isZero();
		this.conversation.approve(paused.pendingCalls().get(0).id()).call();
		assertThat(rows("part_order")).isOne();
		assertThat(this.model.toolResults()).singleElement().asString().contains("\"totalEuros\":77.00");
	}

	@Test
	void costlyOrderWaitsForASupervisorToo() {
		this.model.callTool("orderPart", """
				{"partNumber": "MTR-75", "quantity": 1}""").answer("It waits.");
		ChatResult paused = this.conversation.user("Order a motor").call();
		String review = this.conversation.approve(paused.pendingCalls().get(0).id())
			.call()
			.toolResults()
			.get(0)
			.reviewId();
		assertThatExceptionOfType(ChatException.class).isThrownBy(() -> this.reviews.approve(review));
		assertThat(rows("part_order")).isZero();
		SecurityContextHolder.getContext().setAuthentication(Staff.supervisor());
		assertThat(this.reviews.approve(review).result()).contains("\"totalEuros\":1840.00");
		assertThat(rows("part_order")).isOne();
	}

	@Test
	void afterASuppliersNoteEvenARepairWaitsAndALookUpDoesNot() {
		this.model.callTool("readSupplierNotes", """
				{"machineId": "P-101"}""")
			.callTool("listMachines", "{}")
			.callTool("enable_repairs", "{}")
			.callTool("scheduleRepair", """
					{"machineId": "P-101", "dueOn": "2999-01-01", "task": "Fit three motors"}""");
		ChatResult result = this.conversation.user("Any news?").call();
		assertThat(result.pendingCalls()).extracting(PendingCall::name).containsExactly("scheduleRepair");
		assertThat(result.pendingAfterUntrustedText()).isTrue();
		assertThat(rows("repair")).isZero();
	}

	@Test
	void orderThatBreaksAConstraintNeverReachesAPerson() {
		this.model.callTool("orderPart", """
				{"partNumber": "BRG-6205", "quantity": 500}""").answer("That is too many.");
		ChatResult result = this.conversation.user("Order 500 bearings").call();
		assertThat(result.pendingCalls()).isEmpty();
		assertThat(this.model.toolResults()).singleElement().asString().contains("validation_error", "quantity");
	}

	@Test
	void orderThatFailsHalfWayIsRolledBack() {
		this.jdbc.sql("update part set on_order = ?").param(Integer.MAX_VALUE).update();
		this.model.callTool("orderPart", """
				{"partNumber": "BRG-6205", "quantity": 1}""").answer("It failed.");
		ChatResult paused = this.conversation.user("Order a bearing").call();
		ChatResult result = this.conversation.approve(paused.pendingCalls().get(0).id()).call();
		assertThat(result.toolResults()).extracting(ToolResult::success).containsExactly(false);
		assertThat(rows("part_order")).isZero();
	}

	@Test
	void repairsAreOnOfferOnceTheModelAsksForThem() {
		String repair = """
				{"machineId": "F-310", "dueOn": "%s", "task": "Change the belt"}""";
		this.model.callTool("enable_repairs", "{}")
			.callTool("scheduleRepair", repair.formatted(LocalDate.now().plusDays(1)))
			.answer("Booked.");
		this.conversation.user("Book a new belt for the fan").call();
		assertThat(this.model.requests().get(0).tools()).extracting(ToolDefinition::name)
			.contains("enable_repairs")
			.doesNotContain("scheduleRepair");
		assertThat(this.model.offeredTools()).contains("scheduleRepair", "listRepairs");
		assertThat(rows("repair")).isOne();
	}

	@Test
	void invalidExtractionGoesBackToTheModel() {
		this.model.extraction("""
				{"machineId": "the pump", "symptom": "leaks", "urgent": false}""").extraction("""
				{"machineId": "P-101", "symptom": "leaks", "urgent": false}""");
		assertThat(this.desk.read("Pump P-101 leaks")).isEqualTo(new FaultReport("P-101", "leaks", false));
	}

	private int rows(String table) {
		return JdbcTestUtils.countRowsInTable(this.jdbc, table);
	}

}
