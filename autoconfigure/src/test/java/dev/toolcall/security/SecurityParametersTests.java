package dev.toolcall.security;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.security.Principal;
import java.util.Optional;

import dev.toolcall.support.Apps;
import dev.toolcall.test.ScriptedModel;
import dev.toolcall.tool.Tool;
import dev.toolcall.tool.ToolError;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolResult;
import org.jspecify.annotations.NonNull;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.security.core.annotation.CurrentSecurityContext;
import org.springframework.security.core.context.SecurityContext;

import static dev.toolcall.security.Users.ANN;
import static dev.toolcall.security.Users.BOSS;
import static dev.toolcall.security.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

class SecurityParametersTests {

	@Test
	void callerFillsThemWithOrWithoutAnApplication() {
		ToolRegistry standalone = ToolRegistry.create();
		standalone.registerAnnotated(new Invoices());
		assertFilledByTheCaller(standalone);
		Apps.with(ScriptedModel.create())
			.withBean(Invoices.class)
			.run((context) -> assertFilledByTheCaller(context.getBean(ToolRegistry.class)));
	}

	private static void assertFilledByTheCaller(ToolRegistry registry) {
		assertThat(registry.definitions()).filteredOn((tool) -> !tool.name().equals("ban"))
			.allSatisfy((tool) -> assertThat(tool.parameters().path("properties")).isEmpty());
		assertThat(call(registry, ANN, "list").content()).isEqualTo("ann");
		assertThat(as(ANN, () -> registry.invoke("list", "{\"username\":\"bob\"}")).content()).isNotEqualTo("bob");
		assertThat(call(registry, ANN, "all").content()).isEqualTo("ANN 3 ann ann ann ann");
		assertThat(call(registry, ANN, "later").content()).isEqualTo("ann");
		assertThat(as(ANN, () -> registry.invoke("ban", "{\"member\":{\"name\":\"bob\"}}")).content()).isEqualTo("bob");

		assertThat(call(registry, null, "absent").content()).isEqualTo("null null Optional.empty");
		assertThat(call(registry, ANN, "absent").content()).startsWith("null Testing");
		assertThat(call(registry, null, "required").error().message()).startsWith("The tool was not run.");
		assertThat(call(registry, ANN, "strict").error().message()).startsWith("The tool was not run.");
	}

	@Test
	void expressionReachesBeansAndARuleReadsTheValue() {
		Apps.with(ScriptedModel.create())
			.withBean(Tenants.class)
			.withBean("prefix", String.class, () -> "tenant-of-")
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				assertThat(call(registry, ANN, "tenant").content()).isEqualTo("tenant-of-ann");
				assertThat(call(registry, BOSS, "tenant").error().type()).isEqualTo(ToolError.Type.PERMISSION_DENIED);
			});
	}

	@Test
	void lazyBeansFirstCallIsNotTheModelsToFill() {
		Apps.with(ScriptedModel.create())
			.withBean(Letters.class, OwnLetters::new, (bean) -> bean.setLazyInit(true))
			.run((context) -> {
				ToolRegistry registry = context.getBean(ToolRegistry.class);
				assertThat(as(ANN, () -> registry.invoke("read", "{\"owner\":\"bob\"}")).content()).isEqualTo("ann");
				assertThat(registry.definitions().get(0).parameters().path("properties")).isEmpty();
			});
	}

	private static ToolResult call(ToolRegistry registry, Authentication user, String tool) {
		return as(user, () -> registry.invoke(tool, "{}"));
	}

	@Retention(RetentionPolicy.RUNTIME)
	@AuthenticationPrincipal(expression = "{value}()")
	@interface Me {

		String value();

	}

	record Member(String name) implements Principal {

		@Override
		public String getName() {
			return this.name;
		}

	}

	interface Listing<T> {

		String list(@AuthenticationPrincipal T username);

	}

	static class Invoices implements Listing<String> {

		@Override
		@Tool("List")
		public String list(String username) {
			return username;
		}

		@Tool("All")
		String all(@AuthenticationPrincipal(expression = "#this.toUpperCase()") String upper, @Me("length") int length,
				Principal principal, Authentication authentication, SecurityContext context,
				@CurrentSecurityContext(expression = "authentication.name") String name) {
			return String.join(" ", upper, String.valueOf(length), principal.getName(), authentication.getName(),
					context.getAuthentication().getName(), name);
		}

		@Tool("Later")
		Mono<String> later(@AuthenticationPrincipal Mono<String> username) {
			return username;
		}

		@Tool("Absent")
		String absent(@AuthenticationPrincipal @Nullable Integer number, @Nullable Principal principal,
				Optional<Authentication> caller) {
			return number + " " + principal + " " + caller;
		}

		@Tool("Required")
		void required(@AuthenticationPrincipal @NonNull String username) {
		}

		@Tool("Strict")
		void strict(@AuthenticationPrincipal(errorOnInvalidType = true) @Nullable Integer number) {
		}

		@Tool("Ban")
		String ban(Member member) {
			return member.name();
		}

	}

	static class Tenants {

		@Tool("Tenant")
		@PreAuthorize("#tenant == 'tenant-of-ann'")
		String tenant(@AuthenticationPrincipal(expression = "@prefix + #this") String tenant) {
			return tenant;
		}

	}

	interface Letters {

		@Tool("Read")
		String read(String owner);

	}

	static class OwnLetters implements Letters {

		@Override
		public String read(@AuthenticationPrincipal String owner) {
			return owner;
		}

	}

}
