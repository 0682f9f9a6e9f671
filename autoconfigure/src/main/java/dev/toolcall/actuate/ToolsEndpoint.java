package dev.toolcall.actuate;

import java.util.List;
import java.util.Map;

import dev.toolcall.tool.ToolFunction;
import dev.toolcall.tool.ToolRegistry;
import dev.toolcall.tool.ToolStatus;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.actuate.endpoint.OperationResponseBody;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;

/**
 * The {@code tools} endpoint, which lists the application's tools and changes nothing.
 */
@Endpoint(id = "tools")
public class ToolsEndpoint {

	private static final TypeReference<Map<String, Object>> PLAIN = new TypeReference<>() {
	};

	private final ToolRegistry registry;

	/**
	 * Create the endpoint.
	 * @param registry the tools to list
	 */
	public ToolsEndpoint(ToolRegistry registry) {
		this.registry = registry;
	}

	/** Return all the tools, enabled or not, sorted by name. */
	@ReadOperation
	public ToolsDescriptor tools() {
		return new ToolsDescriptor(this.registry.status().stream().map(ToolsEndpoint::describe).toList());
	}

	/** Return the tool of that name, if there is one. */
	@ReadOperation
	public @Nullable ToolDescriptor tool(@Selector String name) {
		return this.registry.status()
			.stream()
			.filter((status) -> status.name().equals(name))
			.findFirst()
			.map(ToolsEndpoint::describe)
			.orElse(null);
	}

	private static ToolDescriptor describe(ToolStatus status) {
		ToolFunction tool = status.tool();
		ToolFunction.BeanMethod method = tool.method();
		// As plain maps, which an endpoint's mapper can write whichever Jackson it is.
		Map<String, Object> schema = JsonMapper.shared().convertValue(tool.definition().parameters(), PLAIN);
		return new ToolDescriptor(tool.name(), tool.definition().description(), status.group(), status.enabled(),
				tool.approval(), tool.idempotent(), status.source(), (method != null) ? method.beanName() : null,
				(method != null) ? method.targetClass().getName() + "." + method.method().getName() : null, schema);
	}

	/**
	 * The application's tools.
	 *
	 * @param tools the tools, sorted by name
	 */
	public record ToolsDescriptor(List<ToolDescriptor> tools) implements OperationResponseBody {
	}

	/**
	 * One tool.
	 *
	 * @param name its name
	 * @param description what the model is told that it does
	 * @param group the name of its group
	 * @param enabled whether it is on offer
	 * @param approval whether each call waits for a person
	 * @param idempotent whether it may be run again
	 * @param source where it came from
	 * @param bean the name of its bean
	 * @param method its class and method
	 * @param schema the JSON Schema of its arguments
	 */
	public record ToolDescriptor(String name, String description, @Nullable String group, boolean enabled,
			boolean approval, boolean idempotent, String source, @Nullable String bean, @Nullable String method,
			Map<String, Object> schema) implements OperationResponseBody {
	}

}
