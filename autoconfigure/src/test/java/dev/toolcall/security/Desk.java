package dev.toolcall.security;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

import dev.toolcall.security.GuardedDesk.Card;
import dev.toolcall.tool.Tool;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Tools whose rules only their class shows.
 */
public interface Desk {

	@Tool("A tool")
	String byRole(List<String> names);

	@Tool("A tool")
	String secured(List<String> names);

	@Tool("A tool")
	String never(List<String> names);

	@Tool("A tool")
	String always(List<String> names);

	@Tool("A tool")
	String pre(List<String> names);

	@Tool("A tool")
	Optional<String> signedIn(List<String> names);

	@Tool("A tool")
	CompletableFuture<String> templated(List<String> names);

	@Tool("A tool")
	String own(List<String> names);

	@Tool("A tool")
	String masked(List<String> names);

	@Tool("A tool")
	String post(List<String> names);

	@Tool("A tool")
	String postMasked(List<String> names);

	@Tool("A tool")
	List<String> preFiltered(List<String> names);

	@Tool("A tool")
	List<String> postFiltered(List<String> names);

	@Tool("A tool")
	String[] combined(List<String> names);

	@Tool("A tool")
	Card card(List<String> names);

	@Tool("A tool")
	Mono<String> preLater(List<String> names);

	@Tool("A tool")
	Flux<String> ownLater(List<String> names);

	@Tool("A tool")
	Mono<String> postLater(List<String> names);

	@Tool("A tool")
	Flux<String> filteredLater(List<String> names);

}
