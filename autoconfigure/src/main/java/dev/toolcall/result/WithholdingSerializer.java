package dev.toolcall.result;

import java.util.concurrent.atomic.AtomicBoolean;

import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ser.std.StdScalarSerializer;

/**
 * Writes that a value cannot be shown, and logs the cure the first time.
 */
final class WithholdingSerializer extends StdScalarSerializer<Object> {

	private static final Log logger = LogFactory.getLog(ResultJson.class);

	private final AtomicBoolean logged = new AtomicBoolean();

	private final String cure;

	WithholdingSerializer(String cure) {
		super(Object.class);
		this.cure = cure;
	}

	@Override
	public void serialize(Object value, JsonGenerator json, SerializationContext context) {
		if (!this.logged.getAndSet(true)) {
			logger.warn("A tool ran, but the model is not shown all of its result. " + this.cure);
		}
		json.writeString(Omission.WITHHELD.text());
	}

}
