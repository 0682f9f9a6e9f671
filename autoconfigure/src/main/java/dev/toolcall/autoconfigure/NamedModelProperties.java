package dev.toolcall.autoconfigure;

import java.util.List;
import java.util.Map;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.source.InvalidConfigurationPropertyValueException;

/**
 * Properties of the models beside the application's own.
 *
 * @param models More models, by name. Each inherits nothing from the top level.
 * @param fallbacks Names of the models that are asked, in order, when the provider fails.
 */
@ConfigurationProperties("toolcall")
record NamedModelProperties(@DefaultValue Map<String, ToolcallModelProperties> models,
		@DefaultValue List<String> fallbacks) {

	NamedModelProperties {
		for (String name : fallbacks) {
			if (!models.containsKey(name)) {
				throw new InvalidConfigurationPropertyValueException("toolcall.fallbacks", name,
						"There is no such model. Those under toolcall.models are " + models.keySet() + ".");
			}
		}
	}

}
