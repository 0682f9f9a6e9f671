package dev.toolcall.security;

import java.lang.reflect.Method;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import dev.toolcall.concurrent.CallerContext;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.support.AopUtils;
import org.springframework.core.ParameterNameDiscoverer;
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
import org.springframework.security.core.parameters.DefaultSecurityParameterNameDiscoverer;
import org.springframework.util.Assert;
import org.springframework.util.ObjectUtils;

/**
 * The rule of a {@code @PreAuthorize}, which may answer in any way that blocking or
 * reactive method security accepts. Only a yes is a yes.
 */
final class ExpressionRule implements Rule {

	static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

	private static final Set<String> NOT_ARGUMENTS = Set.of("#root", "#this");

	private static final ParameterNameDiscoverer PARAMETERS = new DefaultSecurityParameterNameDiscoverer();

	private final MethodSecurityExpressionHandler handler;

	private final Expression expression;

	private final List<String> variables;

	private final boolean namesArguments;

	ExpressionRule(MethodSecurityExpressionHandler handler, String text) {
		this.handler = handler;
		this.expression = handler.getExpressionParser().parseExpression(text);
		this.variables = (this.expression instanceof SpelExpression spel) ? variables(spel.getAST()).toList()
				: List.of();
		this.namesArguments = !(this.expression instanceof SpelExpression) || !this.variables.isEmpty();
	}

	@Override
	public boolean permits(Authentication caller, MethodCall call) {
		if (this.namesArguments && !call.hasArguments()) {
			return true;
		}
		EvaluationContext context = this.handler.createEvaluationContext(() -> caller, call);
		for (String variable : this.variables) {
			// SpEL reads an unknown variable as null, so "#typo != 'root'" would hold.
			Assert.state(context.lookupVariable(variable) != null || isParameter(variable, call), () -> "#" + variable
					+ " is not a parameter of the method. Use the parameter's name in the source.");
		}
		// A custom root or a manager can reach the arguments without naming them.
		int reads = call.argumentReads();
		return isYes(this.expression.getValue(context), caller, call)
				|| (!call.hasArguments() && call.argumentReads() > reads);
	}

	@SuppressWarnings("unchecked")
	static boolean isYes(@Nullable Object answer, Authentication caller, MethodInvocation call) {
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

	private static boolean isParameter(String variable, MethodCall call) {
		Method method = AopUtils.getMostSpecificMethod(call.getMethod(),
				AopProxyUtils.ultimateTargetClass(call.getThis()));
		return ObjectUtils.containsElement(PARAMETERS.getParameterNames(method), variable)
				|| IntStream.range(0, method.getParameterCount())
					.anyMatch((i) -> variable.equals("p" + i) || variable.equals("a" + i));
	}

	static Stream<String> variables(SpelNode node) {
		if (node instanceof VariableReference && !NOT_ARGUMENTS.contains(node.toStringAST())) {
			return Stream.of(node.toStringAST().substring(1));
		}
		return IntStream.range(0, node.getChildCount()).mapToObj(node::getChild).flatMap(ExpressionRule::variables);
	}

}
