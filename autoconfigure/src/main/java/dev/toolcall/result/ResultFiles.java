package dev.toolcall.result;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

import dev.toolcall.Internal;
import dev.toolcall.model.Media;
import dev.toolcall.model.MediaLimits;
import dev.toolcall.model.UnusableFileException;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.module.SimpleSerializers;

/**
 * The files of one result, which are taken out as it is written and leave a reference.
 */
@Internal
public final class ResultFiles {

	private static final Log logger = LogFactory.getLog(ResultJson.class);

	private final MediaLimits limits;

	private final List<Media> files = new ArrayList<>(0);

	/** So that a file which occurs twice is sent once. */
	private final Map<String, Integer> numbers = new HashMap<>();

	private long bytes;

	public ResultFiles(MediaLimits limits) {
		this.limits = limits;
	}

	static JacksonModule module() {
		return new ResultModule(ResultFiles.class,
				(setup) -> setup.addSerializers(new SimpleSerializers().addSerializer(Media.class, new Reference())));
	}

	/** Take a file, and return the reference or the note that stands in its place. */
	public String add(Media file) {
		try {
			Integer number = file.loaded() ? this.numbers.get(key(file)) : null;
			if (number == null) {
				Media loaded = this.limits.load(file, this.bytes);
				number = this.numbers.computeIfAbsent(key(loaded), (key) -> take(loaded));
			}
			return "[File " + number + " of this result: " + this.files.get(number - 1).describe() + "]";
		}
		catch (UnusableFileException ex) {
			logger.warn("A tool's result goes without one of its files. " + ex.getMessage(), ex.getCause());
			return file.note(ex.reason());
		}
	}

	public List<Media> files() {
		return this.files.isEmpty() ? List.of() : List.copyOf(this.files);
	}

	private int take(Media file) {
		this.files.add(file);
		this.bytes += Math.max(0, file.size());
		return this.files.size();
	}

	private static String key(Media file) {
		return file.facts().digest() + file.name();
	}

	private static final class Reference extends ValueSerializer<Media> {

		@Override
		public void serialize(Media file, JsonGenerator json, SerializationContext context) {
			json.writeString(((ResultFiles) context.getAttribute(ResultFiles.class)).add(file));
		}

		@Override
		public void serializeWithType(Media file, JsonGenerator json, SerializationContext context,
				TypeSerializer type) {
			serialize(file, json, context);
		}

	}

}
