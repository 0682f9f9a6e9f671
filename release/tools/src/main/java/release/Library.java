package release;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * One jar of the library, and which of its types are public API.
 *
 * @param jar the file
 * @param classPath what it depends on
 * @param types all its types, by binary name
 * @param metadata its configuration metadata
 */
record Library(Path jar, List<String> classPath, Map<String, ClassNode> types, JsonNode metadata) {

	static final String INTERNAL = "dev.toolcall.Internal";

	private static final String METADATA = "META-INF/spring-configuration-metadata.json";

	static Library read(Path jar, List<String> classPath) throws IOException {
		try (ZipFile zip = new ZipFile(jar.toFile())) {
			Map<String, ClassNode> types = new TreeMap<>();
			for (ZipEntry entry : Collections.list(zip.entries())) {
				if (entry.getName().endsWith(".class")) {
					ClassNode type = new ClassNode();
					new ClassReader(zip.getInputStream(entry)).accept(type, ClassReader.SKIP_CODE);
					types.put(binaryName(type.name), type);
				}
			}
			ZipEntry metadata = zip.getEntry(METADATA);
			if (metadata == null) {
				throw new IOException(jar + " has no " + METADATA);
			}
			return new Library(jar, classPath, types, JsonMapper.shared().readTree(zip.getInputStream(metadata)));
		}
	}

	static String binaryName(String name) {
		return name.replace('/', '.');
	}

	Optional<ClassNode> type(String name) {
		return Optional.ofNullable(this.types.get(binaryName(name)));
	}

	List<String> apiTypes() {
		return this.types.keySet().stream().filter(this::isApi).toList();
	}

	/**
	 * Whether a type, and each type around it, is public and not {@code @Internal}.
	 */
	boolean isApi(String name) {
		return type(name).filter(this::isApi).isPresent();
	}

	/** Whether a type is ours, and no public API. */
	boolean isHidden(String name) {
		return type(name).isPresent() && !isApi(name);
	}

	private boolean isApi(ClassNode type) {
		return (type.access & Opcodes.ACC_PUBLIC) != 0 && !hasInternal(type.invisibleAnnotations)
				&& !hasInternal(type.visibleAnnotations)
				&& type.innerClasses.stream()
					.filter((nested) -> nested.name.equals(type.name))
					.allMatch((nested) -> nested.outerName != null && isApi(nested.outerName));
	}

	private static boolean hasInternal(@Nullable List<AnnotationNode> annotations) {
		return annotations != null && annotations.stream()
			.anyMatch((annotation) -> binaryName(annotation.desc).equals("L" + INTERNAL + ";"));
	}

}
