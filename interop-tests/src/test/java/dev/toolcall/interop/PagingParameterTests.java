package dev.toolcall.interop;

import dev.toolcall.autoconfigure.ToolcallAutoConfiguration;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.ToolParam;
import dev.toolcall.tool.ToolRegistry;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Sort;
import org.springframework.data.web.PageableDefault;
import org.springframework.data.web.SortDefault;

import static dev.toolcall.interop.Calls.json;
import static org.assertj.core.api.Assertions.assertThat;

@ExtendWith(OutputCaptureExtension.class)
class PagingParameterTests {

	private static final Calls tools = Calls.of(new Tools());

	@Test
	void aPageIsOptionalAndBounded() {
		assertThat(tools.schema("page")).isEqualTo(json("""
				{'type':'object','properties':{'page':{'type':'object','properties':{
				'page':{'type':'integer','minimum':0,'description':'The first page is 0.','default':0},
				'size':{'type':'integer','minimum':1,'maximum':100,'default':20}},
				'additionalProperties':false,'default':{'page':0,'size':20}}},'additionalProperties':false}"""));
		assertThat(tools.call("page", "{}")).isEqualTo(PageRequest.of(0, 20).toString());
		assertThat(tools.call("page", "{'page':{'page':2,'size':'100'}}")).isEqualTo(PageRequest.of(2, 100).toString());
		tools.refusal("page", "{'page':{'page':-1,'size':101}}")
			.contains("page.page: must be greater than or equal to 0", "page.size: must be less than or equal to 100");
	}

	@Test
	void onlyListedPropertiesAreSortedBy() {
		assertThat(tools.call("sort", "{'sort':[{'property':'price','direction':'desc'},{'property':'name'}]}"))
			.isEqualTo("price: DESC,name: ASC");
		assertThat(tools.call("sort", "{}")).isEqualTo("UNSORTED");
		tools.refusal("sort", "{'sort':[{'property':'cost'}]}").contains("must be one of \"name\", \"price\"");
		tools.refusal("page", "{'page':{'sort':[{'property':'name'}]}}").contains("page.sort: is unknown");
	}

	@Test
	void springDatasDefaultsApplyAndTheirPropertiesAreListed() {
		assertThat(tools.call("defaults", "{}"))
			.isEqualTo(PageRequest.of(0, 200, Sort.Direction.DESC, "created").toString());
		assertThat(tools.call("defaults", "{'size':5,'sort':[{'property':'name'},{'property':'created'}]}"))
			.isEqualTo(PageRequest.of(0, 5, Sort.by("name", "created")).toString());
		tools.refusal("defaults", "{'size':201}").contains("less than or equal to 200");
		assertThat(tools.call("sortDefaults", "{}")).isEqualTo("name: ASC,price: DESC");
	}

	@Test
	void aPageMayBePartOfARecord() {
		assertThat(tools.call("query", "{'query':{'word':'a'}}")).isEqualTo(PageRequest.of(0, 20).toString());
		assertThat(tools.call("query", "{'query':{'word':'a','page':{'sort':[{'property':'name'}]}}}"))
			.isEqualTo(PageRequest.of(0, 20, Sort.by("name")).toString());
	}

	@Test
	void aSortThatListsNothingIsNotOffered(CapturedOutput output) {
		Calls unlisted = Calls.of(new Unlisted());
		assertThat(output).contains("Parameter 'sort' of " + Unlisted.class.getName(), "@ToolParam(allowed");
		assertThat(unlisted.schema("sort").get("properties")).isEmpty();
		assertThat(unlisted.call("sort", "{}")).isEqualTo("UNSORTED");
		unlisted.refusal("sort", "{'sort':[{'property':'cost'}]}").contains("sort: is unknown");
	}

	@Test
	void theApplicationsLimitOfSizeApplies() {
		new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration.class))
			.withBean(ScriptedModel.class, ScriptedModel::create)
			.withPropertyValues("spring.data.web.pageable.max-page-size=10")
			.run((context) -> {
				Calls limited = new Calls(context.getBean(ToolRegistry.class));
				limited.registry().registerPublicMethods(new Tools(), "page");
				assertThat(limited.call("page", "{}")).isEqualTo(PageRequest.of(0, 10).toString());
				limited.refusal("page", "{'page':{'size':11}}").contains("less than or equal to 10");
			});
	}

	public record Query(String word, @ToolParam(allowed = "name") Pageable page) {
	}

	public static class Tools {

		public String page(Pageable page) {
			return page.toString();
		}

		public String sort(@ToolParam(allowed = { "name", "price" }) Sort sort) {
			return sort.toString();
		}

		public String defaults(@ToolParam(unwrap = true, allowed = "name") @PageableDefault(value = 200,
				sort = "created", direction = Sort.Direction.DESC) Pageable page) {
			return page.toString();
		}

		public String sortDefaults(
				@SortDefault("name") @SortDefault(sort = "price", direction = Sort.Direction.DESC) Sort sort) {
			return sort.toString();
		}

		public String query(Query query) {
			return query.page().toString();
		}

	}

	public static class Unlisted {

		public String sort(Sort sort) {
			return sort.toString();
		}

	}

}
