package dev.toolcall.autoconfigure;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DataObjectPropertyName;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.core.ResolvableType;
import org.springframework.core.type.filter.AnnotationTypeFilter;
import org.springframework.util.ClassUtils;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * Holds the properties classes, the metadata that IDEs read and the manual together.
 */
@EnabledIfSystemProperty(named = "basedir", matches = ".+", disabledReason = "Only Maven's build writes the metadata")
class MetadataTests {

	private static final Path MANUAL = Path.of("../docs/properties.md");

	private static final String TABLE_HEAD = "| Property | Type | Default | Description |\n|---|---|---|---|\n";

	/** Each property's type, by its name, as the classes declare them. */
	private static final Map<String, Class<?>> declared = new TreeMap<>();

	private static final Map<String, JsonNode> described = new TreeMap<>();

	private static final Map<String, List<String>> hinted = new TreeMap<>();

	@BeforeAll
	static void read() {
		JsonNode metadata = JsonMapper.shared()
			.readTree(Path.of("target/classes/META-INF/spring-configuration-metadata.json"));
		for (JsonNode property : metadata.get("properties")) {
			if (property.get("name").asString().startsWith("toolcall.")) {
				described.put(property.get("name").asString(), property);
			}
		}
		for (JsonNode hint : metadata.get("hints")) {
			hinted.put(hint.get("name").asString(),
					hint.get("values").valueStream().map((value) -> value.get("value").asString()).toList());
		}
		ClassPathScanningCandidateComponentProvider scanner = new ClassPathScanningCandidateComponentProvider(false);
		scanner.addIncludeFilter(new AnnotationTypeFilter(ConfigurationProperties.class));
		scanner.findCandidateComponents("dev.toolcall").forEach((found) -> {
			Class<?> type = ClassUtils.resolveClassName(found.getBeanClassName(), null);
			declare(type.getAnnotation(ConfigurationProperties.class).value(), ResolvableType.forClass(type));
		});
	}

	@Test
	void everyPropertyHasATypeAndADescription() {
		assertThat(declared).containsKeys("toolcall.api-key", "toolcall.tools.overrides.*.timeout");
		assertThat(described.keySet()).containsExactlyElementsOf(declared.keySet());
		assertThat(described).allSatisfy((name, property) -> {
			assertThat(property.path("type").asString("")).as(name).isNotEmpty();
			assertThat(property.path("description").asString("")).as(name).matches("[A-Z][^{<]+\\.");
		});
	}

	@Test
	void everyPropertyThatCannotBeUnsetHasADefault() {
		declared.forEach((name,
				type) -> assertThat(!type.isPrimitive() || described.get(name).has("defaultValue")).as(name).isTrue());
		assertThat(described.get("toolcall.http.read-timeout").get("defaultValue").asString()).isEqualTo("10m");
		assertThat(described.get("toolcall.tools.timeout").get("defaultValue").asString()).isEqualTo("30s");
	}

	@Test
	void everyChoiceHasAHintForEachOfItsValues() {
		declared.forEach((name, type) -> {
			if (type.isEnum()) {
				assertThat(hinted.get(name)).as(name)
					.containsExactlyInAnyOrderElementsOf(Stream.of(type.getEnumConstants())
						.map((constant) -> ((Enum<?>) constant).name().toLowerCase(Locale.ROOT).replace('_', '-'))
						.toList());
			}
		});
	}

	@Test
	void everyHintIsForAProperty() {
		assertThat(hinted.keySet()).map((name) -> name.replaceFirst("\\.keys$", "")).isSubsetOf(declared.keySet());
	}

	@Test
	void theManualListsEveryPropertyAsTheMetadataDoes() throws IOException {
		String manual = Files.readString(MANUAL).replace("\r\n", "\n");
		String expected = manual.substring(0, manual.indexOf(TABLE_HEAD)) + TABLE_HEAD
				+ described.keySet().stream().map(MetadataTests::row).collect(Collectors.joining());
		Files.writeString(Path.of("target/properties.md"), expected);
		assertThat(manual).as("To update the manual, copy autoconfigure/target/properties.md to docs")
			.isEqualTo(expected);
	}

	private static String row(String name) {
		JsonNode property = described.get(name);
		String type = declared.get(name).isEnum()
				? hinted.get(name).stream().map((value) -> "`" + value + "`").collect(Collectors.joining(", "))
				: ClassUtils.resolvePrimitiveIfNecessary(declared.get(name)).getSimpleName();
		JsonNode value = property.path("defaultValue");
		return "| `%s` | %s | %s | %s |\n".formatted(name.replace("*", "<name>"), type,
				value.isValueNode() ? "`" + value.asString() + "`" : "", property.get("description").asString());
	}

	private static void declare(String name, ResolvableType type) {
		if (isGroup(type)) {
			for (Field field : type.toClass().getDeclaredFields()) {
				if (!Modifier.isStatic(field.getModifiers())) {
					declare(name + "." + DataObjectPropertyName.toDashedForm(field.getName()),
							ResolvableType.forField(field));
				}
			}
			return;
		}
		declared.put(name, type.toClass());
		if (isGroup(type.asMap().getGeneric(1))) {
			declare(name + ".*", type.asMap().getGeneric(1));
		}
	}

	private static boolean isGroup(ResolvableType type) {
		return type.toClass().getName().startsWith("dev.toolcall.") && !type.toClass().isEnum();
	}

}
