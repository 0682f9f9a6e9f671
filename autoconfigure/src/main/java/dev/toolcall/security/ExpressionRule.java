package dev.toolcall.security;

import java.time.Duration;
import java.util.Set;
import java.util.stream.IntStream;

import dev.toolcall.tool.CallerContext;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

import org.springframework.expression.EvaluationContext;
import org.springframework.expression.Expression;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.VariableReference;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.security.access.expression.method.MethodSecurityExpressionHandler;
import org.springframework.security.authorization.AuthorizationManager;
import org.springframework.security.authorization.AuthorizationResult;
import org.springframework.security.authorization.ReactiveAuthorizationManager;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;

/**
 * The rule of a {@code @PreAuthorize}, which may answer in any way that blocking or
 * reactive method security accepts. Only a yes is a yes.
 */
final class ExpressionRule implements Rule {

	private static final Set<String> NOT_ARGUMENTS = Set.of("#root", "#this");

	private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

	private final MethodSecurityExpressionHandler handler;

	private final Expression expression;

	private final boolean namesArguments;

	ExpressionRule(MethodSecurityExpressionHandler handler, String text) {
		this.handler = handler;
		this.expression = handler.getExpressionParser().parseExpression(text);
		this.namesArguments = !(this.expression instanceof SpelExpression spel) || namesArguments(spel.getAST());
	}

	@Override
	public boolean permits(Authentication caller, MethodCall call) {
		if (this.namesArguments && !call.hasArguments()) {
			return true;
		}
		EvaluationContext context = this.handler.createEvaluationContext(() -> caller, call);
		// A custom root or a manager can reach the arguments without naming them.
		int reads = call.argumentReads();
		return isYes(this.expression.getValue(context), caller, call)
				|| (!call.hasArguments() && call.argumentReads() > reads);
	}

	@SuppressWarnings("unchecked")
	private static boolean isYes(@Nullable Object answer, Authentication caller, MethodCall call) {
		if (answer instanceof Mono<?> later) {
			return isYes(later.contextWrite(ReactiveSecurityContextHolder.withAuthentication(caller))
				.contextWrite(CallerContext.capture())
				.block(LONGEST_WAIT), caller, call);
		}
		if (answer instanceof AuthorizationManager<?> manager) {
			return isYes(((AuthorizationManager<MethodInvocation>) manager).authorize(() -> caller, call), caller,
					call);
		}
		if (answer instanceof ReactiveAuthorizationManager<?> manager) {
			return isYes(((ReactiveAuthorizationManager<MethodInvocation>) manager).authorize(Mono.just(caller), call),
					caller, call);
		}
		if (answer instanceof AuthorizationResult result) {
			return result.isGranted();
		}
		if (answer instanceof Boolean yes) {
			return yes;
		}
		throw new IllegalStateException("The rule gave neither true nor false");
	}

	private static boolean namesArguments(SpelNode node) {
		return (node instanceof VariableReference && !NOT_ARGUMENTS.contains(node.toStringAST()))
				|| IntStream.range(0, node.getChildCount()).anyMatch((i) -> namesArguments(node.getChild(i)));
	}

}
