package dev.toolcall.security;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

import jakarta.annotation.security.DenyAll;
import jakarta.annotation.security.PermitAll;
import jakarta.annotation.security.RolesAllowed;
import org.aopalliance.intercept.MethodInvocation;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.access.prepost.PreFilter;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.authorization.method.AuthorizeReturnObject;
import org.springframework.security.authorization.method.HandleAuthorizationDenied;
import org.springframework.security.authorization.method.MethodAuthorizationDeniedHandler;

/**
 * Has each of method security's annotations, and notes the arguments of each call.
 */
public class GuardedDesk implements Desk {

	private final List<String> ran;

	GuardedDesk(List<String> ran) {
		this.ran = ran;
	}

	@Override
	@RolesAllowed("ADMIN")
	public String byRole(List<String> names) {
		return ran(names, "done");
	}

	@Override
	@Secured("ROLE_ADMIN")
	public String secured(List<String> names) {
		return ran(names, "done");
	}

	@Override
	@DenyAll
	public String never(List<String> names) {
		return ran(names, "done");
	}

	@Override
	@PermitAll
	public String always(List<String> names) {
		return ran(names, "done");
	}

	@Override
	@PreAuthorize("hasRole('ADMIN')")
	public String pre(List<String> names) {
		return ran(names, "done");
	}

	@Override
	@PreAuthorize("isAuthenticated()")
	public Optional<String> signedIn(List<String> names) {
		return ran(names, Optional.of("done"));
	}

	@Override
	@MethodSecurityTests.HasRole("USER")
	public CompletableFuture<String> templated(List<String> names) {
		return ran(names, CompletableFuture.completedFuture("done"));
	}

	@Override
	@PreAuthorize("#names.contains(authentication.name)")
	public String own(List<String> names) {
		return ran(names, "done");
	}

	@Override
	@PreAuthorize("#names.contains(authentication.name)")
	@HandleAuthorizationDenied(handlerClass = Mask.class)
	public String masked(List<String> names) {
		return ran(names, "done");
	}

	@Override
	@PostAuthorize("returnObject == authentication.name")
	public String post(List<String> names) {
		return ran(names, names.get(0));
	}

	@Override
	@PostAuthorize("hasRole('ADMIN')")
	@HandleAuthorizationDenied(handlerClass = Mask.class)
	public String postMasked(List<String> names) {
		return ran(names, "done");
	}

	@Override
	@PreFilter("filterObject == authentication.name")
	public List<String> preFiltered(List<String> names) {
		return ran(names, names);
	}

	@Override
	@PostFilter("filterObject == authentication.name")
	public List<String> postFiltered(List<String> names) {
		return ran(names, names);
	}

	@Override
	@PostFilter("filterObject != authentication.name")
	@Secured({ "ROLE_USER", "ROLE_GUEST" })
	public String[] combined(List<String> names) {
		return ran(names, names.toArray(String[]::new));
	}

	@Override
	@AuthorizeReturnObject
	public Card card(List<String> names) {
		return ran(names, new Card());
	}

	@Override
	@PreAuthorize("hasRole('ADMIN')")
	public Mono<String> preLater(List<String> names) {
		return ran(names, Mono.just("done"));
	}

	@Override
	@PreAuthorize("#names.contains(authentication.name)")
	public Flux<String> ownLater(List<String> names) {
		return ran(names, Flux.fromIterable(names));
	}

	@Override
	@PostAuthorize("returnObject == authentication.name")
	public Mono<String> postLater(List<String> names) {
		return ran(names, Mono.just(names.get(0)));
	}

	@Override
	@PostFilter("filterObject == authentication.name")
	public Flux<String> filteredLater(List<String> names) {
		return ran(names, Flux.fromIterable(names));
	}

	private <T> T ran(List<String> names, T result) {
		this.ran.add(names.toString());
		return result;
	}

	public static class Card {

		@PreAuthorize("hasRole('ADMIN')")
		@HandleAuthorizationDenied(handlerClass = Mask.class)
		public String getNumber() {
			return "4711";
		}

	}

	public static class Mask implements MethodAuthorizationDeniedHandler {

		@Override
		public Object handleDeniedInvocation(MethodInvocation call, AuthorizationResult result) {
			return "***";
		}

	}

}
