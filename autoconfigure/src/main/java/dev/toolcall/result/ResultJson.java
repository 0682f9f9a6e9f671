package dev.toolcall.result;

import java.util.ArrayList;
import java.util.List;

import dev.toolcall.Internal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.ObjectWriter;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.util.ClassUtils;

/**
 * Writes a tool's value as the application's mapper would, except for what that mapper
 * would get wrong or fail on. Each such kind of value has a Jackson module here.
 */
@Internal
public final class ResultJson {

	private static final String ALL_WITHHELD = '"' + Omission.WITHHELD.text() + '"';

	private final JsonMapper application;

	private volatile @Nullable ObjectWriter writer;

	public ResultJson(JsonMapper application) {
		this.application = application;
	}

	/**
	 * Write a value.
	 * @param value the value
	 * @param files takes the files in it
	 * @return its JSON, or null if all of it is withheld, which has been logged
	 * @throws RuntimeException if Jackson cannot write it
	 */
	public @Nullable String write(Object value, ResultFiles files) {
		String json = writer().withAttribute(ResultFiles.class, files).writeValueAsString(value);
		return json.equals(ALL_WITHHELD) ? null : json;
	}

	/** Made at the first use, so that start-up does not pay. A race only repeats it. */
	private ObjectWriter writer() {
		ObjectWriter writer = this.writer;
		if (writer == null) {
			JsonMapper.Builder builder = this.application.rebuild();
			// Ours come first, so that the application's own serializers win.
			List<JacksonModule> modules = modules();
			builder.withModules(modules::add);
			writer = builder.removeAllModules()
				.addModules(modules)
				.disable(SerializationFeature.INDENT_OUTPUT)
				.build()
				.writer();
			this.writer = writer;
		}
		return writer;
	}

	private static List<JacksonModule> modules() {
		// The later module's modifier goes first, and OpaqueObjects must see Jackson's
		// own serializer.
		List<JacksonModule> modules = new ArrayList<>(
				List.of(BackReferences.module(), OpaqueObjects.module(), ResultFiles.module()));
		if (isPresent("java.sql.Date")) {
			modules.add(JdbcValues.module());
		}
		if (isPresent("org.springframework.data.domain.Window")) {
			modules.add(SpringDataResults.module());
		}
		if (isPresent("com.fasterxml.jackson.databind.ObjectMapper")) {
			modules.add(Jackson2Types.module());
		}
		if (isPresent("org.hibernate.Hibernate")) {
			modules.add(HibernateEntities.module());
		}
		if (isPresent(JpaTuples.TYPE)) {
			modules.add(JpaTuples.module());
		}
		return modules;
	}

	private static boolean isPresent(String type) {
		return ClassUtils.isPresent(type, ResultJson.class.getClassLoader());
	}

}
