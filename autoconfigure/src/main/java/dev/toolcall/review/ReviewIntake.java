package dev.toolcall.review;

import java.time.Instant;
import java.util.Objects;
import java.util.TreeSet;

import dev.toolcall.Internal;
import dev.toolcall.concurrent.Ids;
import dev.toolcall.conversation.AsciiJson;
import dev.toolcall.conversation.Callers;
import dev.toolcall.conversation.Identity;
import dev.toolcall.history.KeptValues;
import dev.toolcall.review.ReviewSecurity.Refusal;
import dev.toolcall.review.ReviewedCall.Terms;
import dev.toolcall.tool.IncomingCall;
import dev.toolcall.tool.ReviewStep;
import dev.toolcall.tool.RunScope;
import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolInvocation;
import dev.toolcall.tool.ToolRegistry;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.util.context.ContextView;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.DecimalNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Takes calls from the gate into review, unless they could not be run once approved.
 */
@Internal
public final class ReviewIntake implements ReviewStep {

	private static final Log logger = LogFactory.getLog(Reviews.class);

	private final ReviewLedger ledger;

	private final ReviewRules rules;

	private final ReviewSecurity security;

	private final ToolRegistry registry;

	public ReviewIntake(ReviewLedger ledger, ReviewRules rules, ReviewSecurity security, ToolRegistry registry) {
		this.ledger = ledger;
		this.rules = rules;
		this.security = security;
		this.registry = registry;
	}

	@Override
	public boolean applies(ToolInvocation invocation, ContextView caller) {
		// A tool that came after start-up has not been checked yet.
		this.rules.check(Objects.requireNonNull(invocation.tool()));
		return this.rules.needsReview(invocation, Identity.of(caller).nameIfAny());
	}

	@Override
	public @Nullable String submit(ToolInvocation invocation, IncomingCall incoming, ContextView caller) {
		ToolFunction tool = Objects.requireNonNull(invocation.tool());
		Requester requester;
		try {
			requester = requester(tool, caller);
		}
		catch (Refusal ex) {
			logger.warn(tool + " was refused, since its call could not be run after a review: " + ex.getMessage());
			return null;
		}
		RunScope run = RunScope.of(invocation.context());
		KeptValues.warnOfUnkept(KeptValues.unkept(run.values()));
		String idempotencyKey = invocation.context().idempotencyKey();
		// The id follows from the call, so a run that meets it again after a crash finds
		// its review. The conversation notes the id first, so that it misses no outcome.
		String id = Ids.of(idempotencyKey);
		ReviewOutcomes.await(run.state(), id);
		incoming.storeState();
		Instant now = Fate.now();
		ReviewedCall call = new ReviewedCall(id, invocation.call(), idempotencyKey, requester, run,
				new Terms(tool.reviewer(), tool.keepCall(), incoming.filtered(), incoming.afterUntrustedText()), now,
				now.plus(this.ledger.settings().expiry()));
		String stored = this.ledger.add(call, key(invocation, requester, run)).id();
		ReviewOutcomes.replace(run.state(), id, stored);
		return stored;
	}

	@Override
	public <T> Mono<T> asCaller(Mono<T> calls) {
		return new Callers(this.registry.runner().extensions()).asCaller((identity, context) -> calls.flux())
			.singleOrEmpty();
	}

	private Requester requester(ToolFunction tool, ContextView caller) {
		ToolFunction registered = this.registry.snapshot().enabled().find(tool.name());
		if (registered == null || !registered.runsSameCodeAs(tool)) {
			throw new Refusal("it is not in the application's ToolRegistry, where an approval looks for it. "
					+ "Make it a bean's, or register it.", null);
		}
		String name = Identity.of(caller).nameIfAny();
		Requester requester = (name != null) ? this.security.caller(name) : null;
		if (requester == null) {
			throw new Refusal("its caller is not signed in, or has no name.", null);
		}
		new RequesterContext(this.security, this.registry).signIn(requester, caller);
		return requester;
	}

	/** Return what is equal for the same call with the same grant in one conversation. */
	private static String key(ToolInvocation invocation, Requester requester, RunScope run) {
		ArrayNode parts = AsciiJson.MAPPER.createArrayNode();
		parts.add(run.conversationId()).add(requester.name()).add(requester.principal()).add(invocation.name());
		requester.authorities().forEach(parts.addArray()::add);
		parts.add(invocation.arguments()).add(KeptValues.write(run.values()));
		return Ids.of(AsciiJson.MAPPER.writeValueAsString(canonical(parts)));
	}

	private static JsonNode canonical(JsonNode json) {
		if (json.isObject()) {
			ObjectNode sorted = AsciiJson.MAPPER.createObjectNode();
			new TreeSet<>(json.propertyNames()).forEach((name) -> sorted.set(name, canonical(json.get(name))));
			return sorted;
		}
		if (json.isArray()) {
			return AsciiJson.MAPPER.createArrayNode().addAll(json.valueStream().map(ReviewIntake::canonical).toList());
		}
		return json.isNumber() ? DecimalNode.valueOf(json.decimalValue().stripTrailingZeros()) : json;
	}

}
