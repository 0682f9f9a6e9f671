package dev.toolcall.security;

import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

import dev.toolcall.tool.ToolFunction.BeanMethod;
import jakarta.annotation.security.DenyAll;
import jakarta.annotation.security.PermitAll;
import jakarta.annotation.security.RolesAllowed;
import org.jspecify.annotations.Nullable;

import org.springframework.security.access.annotation.Secured;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.security.core.annotation.SecurityAnnotationScanners;
import org.springframework.util.ConcurrentReferenceHashMap;

/**
 * Reads, once for each method, the rules that can be evaluated ahead of a call.
 */
final class Rules {

	private final Map<BeanMethod, List<Rule>> known = new ConcurrentReferenceHashMap<>();

	private final SecuritySetup setup;

	Rules(SecuritySetup setup) {
		this.setup = setup;
	}

	/** Return the rules that must all permit a call of this method. */
	List<Rule> of(@Nullable BeanMethod method) {
		if (method == null) {
			return List.of();
		}
		// Not computeIfAbsent, which would take a lock on an event loop.
		List<Rule> rules = this.known.get(method);
		if (rules == null) {
			rules = read(method);
			this.known.put(method, rules);
		}
		return rules;
	}

	private List<Rule> read(BeanMethod method) {
		List<Rule> rules = new ArrayList<>();
		try {
			Secured secured = this.setup.scan(Secured.class, method);
			if (secured != null) {
				rules.add(anyOf(List.of(secured.value())));
			}
			if (SecuritySetup.JSR_250) {
				addJsr250(method, rules);
			}
			PreAuthorize preAuthorize = this.setup.scan(PreAuthorize.class, method);
			if (preAuthorize != null) {
				rules.add(new ExpressionRule(this.setup.handler(), preAuthorize.value()));
			}
		}
		catch (RuntimeException ex) {
			rules.add((caller, call) -> {
				throw ex;
			});
		}
		return List.copyOf(rules);
	}

	private void addJsr250(BeanMethod method, List<Rule> rules) {
		Annotation found = SecurityAnnotationScanners
			.requireUnique(List.of(DenyAll.class, PermitAll.class, RolesAllowed.class))
			.scan(method.method(), method.targetClass());
		if (found instanceof RolesAllowed roles) {
			rules.add(anyOf(Stream.of(roles.value()).map(this.setup.rolePrefix()::concat).toList()));
		}
		else if (found instanceof DenyAll) {
			rules.add((caller, call) -> false);
		}
	}

	private Rule anyOf(List<String> wanted) {
		return (caller, call) -> this.setup.authorities().authorize(() -> caller, wanted).isGranted();
	}

}
