package dev.toolcall.autoconfigure;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.net.URL;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.json.JsonFactory;

import org.springframework.boot.convert.DataSizeUnit;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.core.io.UrlResource;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * One of our properties, as the configuration metadata has it.
 *
 * @param path the parts of its name, with {@code *} for a name that the user chooses
 * @param type its Java type
 * @param source the class that declares it, if the metadata says
 */
record KnownSetting(List<String> path, String type, @Nullable String source) {

	static final String ANY = "*";

	/**
	 * Read them from our own jar, since every starter has a file of that name. There are
	 * none in a jar that was merged with others, or in a native image.
	 */
	static List<KnownSetting> load() {
		List<KnownSetting> settings = new ArrayList<>();
		URL own = KnownSetting.class.getResource("KnownSetting.class");
		String metadata = "../".repeat(KnownSetting.class.getPackageName().split("\\.", -1).length)
				+ "META-INF/spring-configuration-metadata.json";
		if (own == null) {
			return settings;
		}
		try (InputStream file = new UrlResource(own).createRelative(metadata).getInputStream();
				JsonParser json = new JsonFactory().createParser(ObjectReadContext.empty(), file)) {
			json.nextToken();
			while (json.nextToken() == JsonToken.PROPERTY_NAME && !json.currentName().equals("properties")) {
				json.nextToken();
				json.skipChildren();
			}
			json.nextToken();
			while (json.nextToken() == JsonToken.START_OBJECT) {
				settings.add(read(json));
			}
		}
		catch (IOException ex) {
			LogFactory.getLog(KnownSetting.class).debug("The names of settings cannot be checked", ex);
		}
		settings.removeIf((setting) -> !setting.path().get(0).equals("toolcall"));
		return settings;
	}

	private static KnownSetting read(JsonParser json) {
		Map<String, String> fields = new HashMap<>();
		while (json.nextToken() == JsonToken.PROPERTY_NAME) {
			String field = json.currentName();
			json.nextToken();
			fields.put(field, json.skipChildren().getString());
		}
		return new KnownSetting(List.of(fields.getOrDefault("name", "").split("\\.", -1)),
				fields.getOrDefault("type", ""), fields.get("sourceType"));
	}

	/** Return whether a number with no unit was given a meaning on purpose. */
	boolean hasOwnUnit() {
		if (this.source == null) {
			return false;
		}
		String name = this.path.get(this.path.size() - 1).replace("-", "");
		List<Field> fields = new ArrayList<>();
		ReflectionUtils.doWithFields(ClassUtils.resolveClassName(this.source, getClass().getClassLoader()), fields::add,
				(field) -> field.getName().equalsIgnoreCase(name));
		return fields.stream()
			.anyMatch((field) -> field.isAnnotationPresent(DurationUnit.class)
					|| field.isAnnotationPresent(DataSizeUnit.class));
	}

	/** Return whether it is a map or a list, and so has keys below it. */
	boolean isContainer() {
		return this.type.startsWith("java.util.");
	}

}
