package dev.toolcall.review;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

import dev.toolcall.chat.ChatException.Reason;
import dev.toolcall.chat.ChatRequest;
import dev.toolcall.conversation.CallerResolver;
import dev.toolcall.conversation.CallerResolver.Caller;
import dev.toolcall.conversation.ConversationStore;
import dev.toolcall.conversation.InMemoryConversationStore;
import dev.toolcall.review.Review.State;
import dev.toolcall.tool.Tool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import reactor.core.publisher.Mono;

import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.authentication.AbstractAuthenticationToken;
import org.springframework.security.authentication.AuthenticationTrustResolverImpl;
import org.springframework.security.authentication.RememberMeAuthenticationToken;
import org.springframework.security.config.annotation.authorization.EnableMultiFactorAuthentication;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.authority.FactorGrantedAuthority;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationToken;

import static dev.toolcall.support.Failures.failsWith;
import static org.assertj.core.api.Assertions.assertThat;

/**
 * Who an approved call runs as, for each kind of user.
 */
@ExtendWith(OutputCaptureExtension.class)
class RequesterTests extends SupportDesk {

	private static final CallerResolver BY_TENANT = () -> Mono
		.justOrEmpty(SecurityContextHolder.getContext().getAuthentication())
		.map((caller) -> Caller
			.named(((caller.getPrincipal() instanceof Member member) ? member.tenant + "/" : "") + caller.getName()));

	private final ConversationStore store = new InMemoryConversationStore();

	private final Vault vault = new Vault();

	@Override
	ConversationStore store() {
		return this.store;
	}

	@Override
	ApplicationContextRunner bare() {
		return super.bare().withBean(Vault.class, () -> this.vault);
	}

	@Test
	void userStoreThatKnowsANamesakeInAnotherTenantDoesNotSignTheRequesterIn(CapturedOutput output) {
		UserDetailsService north = (name) -> new Member("north", name);
		node(bare().withBean(UserDetailsService.class, () -> north)
			.withBean("byTenant", CallerResolver.class, () -> BY_TENANT), (request, reviews) -> {
				assertThat(open(token(new Member("south", "kim")), request)).isNull();
				String id = open(token(new Member("north", "kim")), request.conversation("d"));
				assertThat(as("boss", () -> reviews.approve(id)).requester()).isEqualTo("north/kim");
			});
		assertThat(output).contains("CallerResolver", "Declare a RequesterAuthenticator");
		assertThat(this.vault.callers).map((caller) -> ((Member) caller.getPrincipal()).tenant)
			.containsExactly("north");
	}

	@Test
	void authenticatorIsGivenTheResolversNameAndANamesakeIsNoSecondPerson() {
		RequesterAuthenticator members = (name) -> token(new Member(name.split("/")[0], name.split("/")[1]));
		node(bare().withBean(RequesterAuthenticator.class, () -> members)
			.withBean("byTenant", CallerResolver.class, () -> BY_TENANT), (request, reviews) -> {
				String id = open(token(new Member("south", "boss")), request);
				failsWith(Reason.NOT_FOUND, () -> as("boss", () -> reviews.approve(id)));
				assertThat(as("chief", () -> reviews.approve(id)).state()).isEqualTo(State.DONE);
			});
		assertThat(this.vault.callers).map((caller) -> ((Member) caller.getPrincipal()).tenant)
			.containsExactly("south");
	}

	@Test
	void tokenOfTheApplicationsOwnClassKeepsItsNameWhenItsRightsAreCut() {
		RequesterAuthenticator badges = (name) -> new Badge(name, "ROLE_USER", "ROLE_ADMIN");
		node(bare().withBean(RequesterAuthenticator.class, () -> badges), (request, reviews) -> {
			String id = open(new Badge("ann", "ROLE_USER"), request);
			as("boss", () -> reviews.approve(id));
		});
		assertThat(this.vault.callers).singleElement().satisfies((caller) -> {
			assertThat(caller.getName()).isEqualTo("ann");
			assertThat(caller.getPrincipal()).isEqualTo(Map.of("holder", "ann"));
			assertThat(caller.getAuthorities()).map(Object::toString).containsExactly("ROLE_USER");
		});
	}

	@Test
	void bearerTokensUserIsNotTheLocalOneAndNeedsAnAuthenticator() {
		Authentication bearer = new JwtAuthenticationToken(
				Jwt.withTokenValue("t").header("alg", "none").subject("ann").build(),
				AuthorityUtils.createAuthorityList("ROLE_USER"));
		node((request, reviews) -> assertThat(open(bearer, request)).isNull());
		node(bare().withBean(RequesterAuthenticator.class, () -> (name) -> token(user(name, "USER", "ADMIN"))),
				(request, reviews) -> {
					String id = open(bearer, request);
					as("boss", () -> reviews.approve(id));
				});
		assertThat(this.vault.callers).flatMap(Authentication::getAuthorities)
			.map(Object::toString)
			.containsExactly("ROLE_USER");
	}

	@Test
	void requesterWhoWasOnlyRememberedIsNotSignedInFully() {
		UserDetails ann = user("ann", "USER");
		node((request, reviews) -> {
			String id = open(new RememberMeAuthenticationToken("key", ann, ann.getAuthorities()), request);
			as("boss", () -> reviews.approve(id));
		});
		assertThat(this.vault.callers).singleElement()
			.matches((caller) -> caller.getName().equals("ann"))
			.matches(new AuthenticationTrustResolverImpl()::isRememberMe);
	}

	@Test
	void furtherFactorsAreDemandedOfTheReviewerAndKeptForTheRequester() {
		node(app().withUserConfiguration(TwoFactors.class), (request, reviews) -> {
			String id = open(withBothFactors("ann"), request);
			failsWith(Reason.NOT_FOUND, () -> as("boss", () -> reviews.approve(id)));
			assertThat(as(withBothFactors("boss"), () -> reviews.approve(id)).state()).isEqualTo(State.DONE);
		});
	}

	private Authentication withBothFactors(String name) {
		return token(this.users.loadUserByUsername(name)).toBuilder()
			.authorities((all) -> Stream.of("FACTOR_PASSWORD", "FACTOR_OTT")
				.map(FactorGrantedAuthority::fromAuthority)
				.forEach(all::add))
			.build();
	}

	private String open(Authentication caller, ChatRequest request) {
		this.model.callTool("open", "{}").answer("Noted");
		return as(caller, () -> request.user("Please").call()).toolResults().get(0).reviewId();
	}

	@EnableMethodSecurity
	@EnableMultiFactorAuthentication(authorities = { "FACTOR_PASSWORD", "FACTOR_OTT" })
	static class TwoFactors {

	}

	static class Vault {

		final List<Authentication> callers = new CopyOnWriteArrayList<>();

		@Tool(description = "Open", reviewer = "hasRole('SUPERVISOR')")
		@PreAuthorize("hasRole('USER')")
		void open(Authentication caller) {
			this.callers.add(caller);
		}

	}

	@SuppressWarnings("serial")
	static class Member extends User {

		final String tenant;

		Member(String tenant, String name) {
			super(name, "", AuthorityUtils.createAuthorityList("ROLE_USER"));
			this.tenant = tenant;
		}

	}

	@SuppressWarnings("serial")
	static class Badge extends AbstractAuthenticationToken {

		private final String holder;

		Badge(String holder, String... authorities) {
			super(AuthorityUtils.createAuthorityList(authorities));
			this.holder = holder;
			setAuthenticated(true);
		}

		@Override
		public String getName() {
			return this.holder;
		}

		@Override
		public Object getPrincipal() {
			return Map.of("holder", this.holder);
		}

		@Override
		public Object getCredentials() {
			return null;
		}

	}

}
