package dev.toolcall.autoconfigure;

import java.io.UncheckedIOException;

import dev.toolcall.chat.PromptFile;
import org.jspecify.annotations.Nullable;

import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;
import org.springframework.core.io.FileSystemResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.ResourceLoader;
import org.springframework.util.ResourceUtils;
import org.springframework.util.StringUtils;

/**
 * Finds the system prompt that the properties give, as text or as a file.
 */
final class SystemPromptSetting {

	private static final String FILE = "toolcall.system-prompt-file";

	private SystemPromptSetting() {
	}

	static @Nullable String read(ToolcallProperties properties, ResourceLoader resources) {
		String location = properties.systemPromptFile();
		if (!StringUtils.hasText(location)) {
			return properties.systemPrompt();
		}
		if (StringUtils.hasText(properties.systemPrompt())) {
			throw new InvalidConfigurationPropertyValueException(FILE, location,
					"toolcall.system-prompt is set too. Remove one of the two, or set it to nothing.");
		}
		try {
			return PromptFile.read(find(location.strip(), resources));
		}
		catch (IllegalArgumentException | UncheckedIOException ex) {
			throw new InvalidConfigurationPropertyValueException(FILE, location, String.valueOf(ex.getMessage()));
		}
	}

	/** What a context makes of a bare path depends on whether it serves the web. */
	private static Resource find(String location, ResourceLoader resources) {
		if (ResourceUtils.isUrl(location)) {
			return resources.getResource(location);
		}
		Resource file = new FileSystemResource(location);
		Resource packaged = resources.getResource(ResourceLoader.CLASSPATH_URL_PREFIX + location);
		return (!file.exists() && packaged.exists()) ? packaged : file;
	}

}
