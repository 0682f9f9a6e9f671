package dev.toolcall.security;

import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

import org.springframework.beans.factory.BeanFactory;
import org.springframework.expression.AccessException;
import org.springframework.expression.EvaluationContext;
import org.springframework.expression.ParseException;
import org.springframework.expression.PropertyAccessor;
import org.springframework.expression.spel.ExpressionState;
import org.springframework.expression.spel.SpelNode;
import org.springframework.expression.spel.ast.Assign;
import org.springframework.expression.spel.ast.BeanReference;
import org.springframework.expression.spel.ast.CompoundExpression;
import org.springframework.expression.spel.ast.Elvis;
import org.springframework.expression.spel.ast.InlineList;
import org.springframework.expression.spel.ast.MethodReference;
import org.springframework.expression.spel.ast.NullLiteral;
import org.springframework.expression.spel.ast.OpAnd;
import org.springframework.expression.spel.ast.OpOr;
import org.springframework.expression.spel.ast.Operator;
import org.springframework.expression.spel.ast.OperatorNot;
import org.springframework.expression.spel.ast.PropertyOrFieldReference;
import org.springframework.expression.spel.ast.Ternary;
import org.springframework.expression.spel.standard.SpelExpression;
import org.springframework.expression.spel.support.StandardEvaluationContext;
import org.springframework.security.access.expression.method.MethodSecurityExpressionHandler;
import org.springframework.security.core.Authentication;
import org.springframework.security.util.SimpleMethodInvocation;
import org.springframework.util.Assert;
import org.springframework.util.ClassUtils;

/**
 * A security expression that fails where it meets a null. SpEL itself would go on, and
 * find that {@code null > 100} is false and that one absent tenant equals another.
 */
final class StrictExpression {

	private final MethodSecurityExpressionHandler handler;

	private final SpelNode root;

	/**
	 * Parse an expression.
	 * @throws IllegalArgumentException if it is none
	 */
	StrictExpression(MethodSecurityExpressionHandler handler, String text) {
		this.handler = handler;
		try {
			this.root = ((SpelExpression) handler.getExpressionParser().parseExpression(text)).getAST();
		}
		catch (ParseException | IllegalStateException ex) {
			throw new IllegalArgumentException(ex.getMessage(), ex);
		}
	}

	/**
	 * Check the names that can be checked with no call at hand.
	 * @return the variables that it reads
	 */
	Set<String> check(Set<String> known, Authentication anyone, BeanFactory beans) {
		Set<String> variables = ExpressionRule.variables(this.root).collect(Collectors.toSet());
		for (String variable : variables) {
			Assert.isTrue(known.contains(variable), () -> "#" + variable + " is unknown. Use one of " + known + ".");
		}
		checkNames(this.root, context(anyone, call()), beans);
		return variables;
	}

	boolean holds(Authentication caller, Map<String, @Nullable Object> variables) {
		MethodInvocation call = call();
		EvaluationContext context = context(caller, call);
		variables.forEach(context::setVariable);
		return holds(this.root, context, (answer) -> ExpressionRule.isYes(answer, caller, call));
	}

	/** A part that is never reached, as after an "or" that holds, meets no null. */
	private static boolean holds(SpelNode node, EvaluationContext context, Predicate<Object> isYes) {
		if (node instanceof OpAnd) {
			return holds(node.getChild(0), context, isYes) && holds(node.getChild(1), context, isYes);
		}
		if (node instanceof OpOr) {
			return holds(node.getChild(0), context, isYes) || holds(node.getChild(1), context, isYes);
		}
		return (node instanceof OperatorNot) ? !holds(node.getChild(0), context, isYes)
				: isYes.test(value(node, context));
	}

	private static Object value(SpelNode node, EvaluationContext context) {
		operands(node).filter((operand) -> !(operand instanceof NullLiteral))
			.forEach((operand) -> value(operand, context));
		if (node instanceof CompoundExpression && children(node).anyMatch(StrictExpression::isSearch)) {
			checkSearches(node, context);
		}
		Object value = node.getValue(new ExpressionState(context));
		if (value == null) {
			throw new MetNull(node.toStringAST());
		}
		return value;
	}

	private static void checkSearches(SpelNode steps, EvaluationContext context) {
		ExpressionState state = new ExpressionState(context);
		children(steps).forEach((step) -> {
			if (isSearch(step) && state.getActiveContextObject().getValue() instanceof Collection<?> collection) {
				StrictComparator.checkSearch(collection, value(step.getChild(0), context));
			}
			state.pushActiveContextObject(step.getTypedValue(state));
		});
	}

	private static boolean isSearch(SpelNode step) {
		return step instanceof MethodReference method && method.getName().equals("contains")
				&& step.getChildCount() == 1;
	}

	private static Stream<SpelNode> children(SpelNode node) {
		return IntStream.range(0, node.getChildCount()).mapToObj(node::getChild);
	}

	private static void checkNames(SpelNode node, EvaluationContext context, BeanFactory beans) {
		SpelNode first = (node instanceof CompoundExpression) ? node.getChild(0) : node;
		Object root = Objects.requireNonNull(context.getRootObject().getValue());
		if (first instanceof MethodReference method) {
			Assert.isTrue(ClassUtils.hasAtLeastOneMethodWithName(root.getClass(), method.getName()),
					() -> "there is no function " + method.getName() + "(). Check its spelling.");
		}
		else if (first instanceof PropertyOrFieldReference property) {
			Assert.isTrue(
					context.getPropertyAccessors()
						.stream()
						.anyMatch((accessor) -> canRead(accessor, context, root, property.getName())),
					() -> "'" + property.getName() + "' is unknown. For an argument, write #" + property.getName()
							+ ".");
		}
		else if (first instanceof BeanReference bean) {
			Assert.isTrue(beans.containsBean(bean.getName()), () -> "there is no bean named " + bean.getName() + ".");
		}
		Assert.isTrue(!(node instanceof Assign), "it assigns a value. To compare, write ==.");
		operands(node).forEach((operand) -> checkNames(operand, context, beans));
	}

	private static boolean canRead(PropertyAccessor accessor, EvaluationContext context, Object root, String name) {
		try {
			return accessor.canRead(context, root, name);
		}
		catch (AccessException ex) {
			return false;
		}
	}

	/** Return the parts of a node that are evaluated against the root, as it is. */
	private static Stream<SpelNode> operands(SpelNode node) {
		Stream<SpelNode> children = children(node);
		if (node instanceof CompoundExpression) {
			return children.filter((step) -> step instanceof MethodReference || step instanceof InlineList)
				.flatMap(StrictExpression::operands);
		}
		boolean plain = node instanceof Operator || node instanceof OperatorNot || node instanceof Ternary
				|| node instanceof Elvis || node instanceof MethodReference || node instanceof InlineList;
		return plain ? children : Stream.empty();
	}

	private EvaluationContext context(Authentication caller, MethodInvocation call) {
		EvaluationContext context = this.handler.createEvaluationContext(() -> caller, call);
		if (context instanceof StandardEvaluationContext standard) {
			// It also sees comparisons within a selection, which cannot be taken apart.
			standard.setTypeComparator(new StrictComparator());
		}
		return context;
	}

	/**
	 * The handler wants a method. This one has no parameters to be taken for variables.
	 */
	private static MethodInvocation call() {
		return new SimpleMethodInvocation(new Object(), ClassUtils.getMethod(Object.class, "toString"));
	}

	/** An everyday event, unlike any other failure of an expression. */
	static final class MetNull extends RuntimeException {

		MetNull(String part) {
			super(part + " is null", null, false, false);
		}

	}

}
