package dev.toolcall.schema;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

import dev.toolcall.Internal;
import dev.toolcall.schema.json.Binder;
import dev.toolcall.schema.raw.RawBinder;
import dev.toolcall.schema.types.Conventions;
import dev.toolcall.schema.types.TypeModel;
import jakarta.validation.Validator;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.core.env.StandardEnvironment;
import org.springframework.util.StringValueResolver;
import org.springframework.util.function.SingletonSupplier;

/**
 * What schemas are made from: the application's mapper, placeholders and validator.
 */
@Internal
public final class Schemas {

	private static final Supplier<JsonMapper> STANDALONE_MAPPER = SingletonSupplier
		.of(() -> JsonMapper.builder().findAndAddModules().build());

	private final JsonMapper mapper;

	private final StringValueResolver placeholders;

	private final Supplier<? extends @Nullable Validator> validator;

	private final Map<Conventions, TypeModel> models = new ConcurrentHashMap<>();

	/**
	 * Create an instance.
	 * @param mapper the application's mapper
	 * @param placeholders resolves placeholders in declared text
	 * @param validator asked once, when a constraint first needs it; if it has none, a
	 * default one is built
	 */
	public Schemas(JsonMapper mapper, StringValueResolver placeholders,
			Supplier<? extends @Nullable Validator> validator) {
		this.mapper = mapper;
		this.placeholders = placeholders;
		this.validator = validator;
	}

	/** Return an instance that needs no application context. */
	public static Schemas standalone() {
		return new Schemas(STANDALONE_MAPPER.get(), new StandardEnvironment()::resolvePlaceholders, () -> null);
	}

	/**
	 * Compile a raw JSON Schema.
	 * @param schema the schema, whose root is an object
	 * @return its binder
	 * @throws IllegalArgumentException if the schema is wrong
	 */
	public static Binder<JsonNode> forSchema(String schema) {
		return new RawBinder(schema);
	}

	/** Return the application's mapper. */
	public JsonMapper mapper() {
		return this.mapper;
	}

	/** Return the text with its placeholders resolved. */
	public String resolve(String text) {
		return text.contains("${") ? Objects.requireNonNullElse(this.placeholders.resolveStringValue(text), "") : text;
	}

	/** Return the view of Java types under some conventions, which is made once. */
	public TypeModel types(Conventions conventions) {
		return this.models.computeIfAbsent(conventions,
				(key) -> new TypeModel(this.mapper, this::resolve, this.validator, key));
	}

}
