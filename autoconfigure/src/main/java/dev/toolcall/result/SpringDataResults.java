package dev.toolcall.result;

import java.util.LinkedHashMap;
import java.util.Map;

import com.fasterxml.jackson.annotation.JsonFormat;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.ser.Serializers;

import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.domain.Slice;
import org.springframework.data.domain.Sort;
import org.springframework.data.domain.Window;
import org.springframework.data.util.Streamable;

/**
 * Writes Spring Data's results in a small form of our own. Their getters say the same
 * thing several times, change between releases, and for some leave the content out.
 */
final class SpringDataResults implements Serializers {

	static JacksonModule module() {
		return new ResultModule(SpringDataResults.class, (setup) -> setup.addSerializers(new SpringDataResults()));
	}

	@Override
	public @Nullable ValueSerializer<?> findSerializer(SerializationConfig config, JavaType type,
			BeanDescription.Supplier bean, JsonFormat.@Nullable Value format) {
		boolean result = type.isTypeOrSubTypeOf(Streamable.class) || type.isTypeOrSubTypeOf(Pageable.class);
		return (result && addsNothing(bean)) ? new SubstituteSerializer(SpringDataResults::form) : null;
	}

	/** An application's subclass with getters of its own is written as any other bean. */
	private static boolean addsNothing(BeanDescription.Supplier bean) {
		return isSpringData(bean.getBeanClass()) || (bean.get().findJsonValueAccessor() == null && bean.get()
			.findProperties()
			.stream()
			.allMatch((property) -> property.getAccessor() == null
					|| isSpringData(property.getAccessor().getDeclaringClass())));
	}

	private static boolean isSpringData(Class<?> type) {
		return type.getName().startsWith("org.springframework.data.domain.")
				|| type.getName().startsWith("org.springframework.data.util.");
	}

	private static Object form(Object value) {
		Map<String, Object> form = new LinkedHashMap<>();
		// What says that there is more comes first, where a cut at the size limit spares
		// it.
		if (value instanceof Slice<?> slice) {
			form.put("page", slice.getNumber());
			form.put("size", slice.getSize());
			if (slice instanceof Page<?> page) {
				form.put("totalElements", page.getTotalElements());
				form.put("totalPages", page.getTotalPages());
			}
			form.put("hasNext", slice.hasNext());
			form.put("content", slice.getContent());
		}
		else if (value instanceof Window<?> window) {
			form.put("hasNext", window.hasNext());
			form.put("content", window.getContent());
		}
		else if (value instanceof Pageable pageable) {
			if (pageable.isPaged()) {
				form.put("page", pageable.getPageNumber());
				form.put("size", pageable.getPageSize());
			}
			form.put("sort", pageable.getSort());
		}
		else if (value instanceof Sort sort) {
			return sort.map((order) -> order.getProperty() + (order.isAscending() ? ",asc" : ",desc")).toList();
		}
		else {
			return ((Streamable<?>) value).toList();
		}
		return form;
	}

}
