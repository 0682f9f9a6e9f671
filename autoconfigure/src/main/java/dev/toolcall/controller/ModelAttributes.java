package dev.toolcall.controller;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

import org.springframework.beans.BeanUtils;
import org.springframework.core.MethodParameter;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.SessionAttributes;
import org.springframework.web.method.ControllerAdviceBean;
import org.springframework.web.method.annotation.ModelFactory;

/**
 * Tells a model attribute that the server provides, such as the current user, from a form
 * that the client fills in.
 */
final class ModelAttributes {

	private ModelAttributes() {
	}

	static boolean isServers(MethodParameter parameter, List<ControllerAdviceBean> advice) {
		Class<?> type = parameter.getParameterType();
		if (!parameter.hasParameterAnnotation(ModelAttribute.class) && BeanUtils.isSimpleProperty(type)) {
			return false;
		}
		String name;
		try {
			name = ModelFactory.getNameForParameter(parameter);
		}
		catch (IllegalArgumentException ex) {
			// A collection with no element type has no name, so it is no attribute.
			return false;
		}
		Class<?> controller = parameter.getContainingClass();
		SessionAttributes session = AnnotatedElementUtils.findMergedAnnotation(controller, SessionAttributes.class);
		if (session != null && (List.of(session.names()).contains(name) || List.of(session.types()).contains(type))) {
			return true;
		}
		Stream<Class<?>> advising = advice.stream()
			.filter((bean) -> bean.isApplicableToBeanType(controller))
			.<Class<?>>map((bean) -> Objects.requireNonNull(bean.getBeanType()));
		return Stream.concat(Stream.of(controller), advising)
			.flatMap((provider) -> Stream.of(ReflectionUtils.getAllDeclaredMethods(provider)))
			.anyMatch((method) -> provides(method, name, parameter));
	}

	private static boolean provides(Method method, String name, MethodParameter parameter) {
		ModelAttribute attribute = AnnotatedElementUtils.findMergedAnnotation(method, ModelAttribute.class);
		if (attribute == null || AnnotatedElementUtils.hasAnnotation(method, RequestMapping.class)) {
			return false;
		}
		if (method.getReturnType() == void.class) {
			// It may add anything to the model, and a parameter that asks by name may get
			// it.
			ModelAttribute asked = parameter.getParameterAnnotation(ModelAttribute.class);
			return asked != null && !asked.name().isEmpty();
		}
		return attribute.name().isEmpty()
				? Signatures.valueType(new MethodParameter(method, -1)) == Signatures.valueType(parameter)
				: attribute.name().equals(name);
	}

}
