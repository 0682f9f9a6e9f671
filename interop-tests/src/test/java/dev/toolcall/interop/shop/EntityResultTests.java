package dev.toolcall.interop.shop;

import dev.toolcall.chat.ChatOrchestrator;
import dev.toolcall.interop.shop.Shop.Purchase;
import dev.toolcall.interop.shop.Shop.Purchases;
import dev.toolcall.test.AutoConfigureScriptedModel;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import org.hibernate.Hibernate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;

import static dev.toolcall.interop.Calls.json;
import static dev.toolcall.interop.Calls.quoted;
import static org.assertj.core.api.Assertions.assertThat;

@SpringBootTest(properties = { "toolcall.base-url=http://127.0.0.1:1/v1", "toolcall.model=none" })
@AutoConfigureScriptedModel
class EntityResultTests {

	@Autowired
	private ToolRegistry registry;

	@Autowired
	private Purchases purchases;

	@BeforeEach
	void buy() {
		this.purchases.save(new Purchase(1, "nut"));
	}

	@AfterEach
	void clear() {
		this.purchases.deleteAll();
	}

	@Test
	void aToolThatCommitsAndReturnsItsEntitySucceeds(@Autowired ScriptedModel model,
			@Autowired ChatOrchestrator orchestrator) {
		model.callTool("buy", quoted("{'id':2,'item':'bolt'}")).answer("Bought.");
		orchestrator.ask("Buy a bolt");
		assertThat(json(model.toolResults().get(0))).isEqualTo(json("""
				{'id':2,'count':1,'customer':{'id':2,'name':'Ada'},'notes':[],
				'lines':[{'id':2,'item':'bolt','purchase':'[shown above]'}]}"""));
		assertThat(this.purchases.count()).isEqualTo(2);
	}

	@Test
	void whatIsNotLoadedSaysSo() {
		assertThat(call("find", "{'id':1}")).isEqualTo(json("""
				{'id':1,'count':'[not loaded]','customer':'[not loaded]','notes':'[not loaded]',
				'lines':'[not loaded]'}"""));
	}

	@Test
	void aLoadedProxyIsItsEntityAndStillHidesWhatItsPropertyHides() {
		assertThat(call("touch", "{'id':1}")).isEqualTo(json("""
				{'id':1,'count':1,'customer':{'id':1,'name':'Ada'},'notes':'[not loaded]',
				'lines':[{'id':1,'item':'nut','purchase':'[shown above]'}]}"""));
	}

	@Test
	void lazyPartsAreRecognizedOutsideTheirEntity() {
		assertThat(call("parts", "{'id':1}")).isEqualTo(json("""
				[{'lines':'[not loaded]'},'[not loaded]',{'lines':'[not loaded]','customer':'[not loaded]'}]"""));
	}

	@Test
	void anOpenSessionIsNotUsedToLoadAProperty(@Autowired EntityManagerFactory sessions) {
		try (EntityManager session = sessions.createEntityManager()) {
			Purchase purchase = session.find(Purchase.class, 1L);
			ToolRegistry own = ToolRegistry.create();
			own.register(ToolFunction.builder("held").handler((arguments, context) -> purchase).build());
			assertThat(own.invoke("held", "{}").content()).contains(quoted("'customer':'[not loaded]'"),
					quoted("'notes':'[not loaded]'"));
			assertThat(Hibernate.isInitialized(purchase.getCustomer())).isFalse();
		}
	}

	@Test
	void projectionsShowTheirOwnPropertiesOnly() {
		assertThat(call("items", "{'item':'nut'}")).isEqualTo(json("[{'item':'nut'}]"));
	}

	@Test
	void aTupleHasItsValues() {
		assertThat(call("rows", "{}")).isEqualTo(json("[{'item':'nut','1':1}]"));
	}

	private JsonNode call(String tool, String arguments) {
		ToolResult result = this.registry.invoke(tool, quoted(arguments));
		assertThat(result.error()).isNull();
		assertThat(result.content()).doesNotStartWith("The tool");
		return json(result.content());
	}

}
