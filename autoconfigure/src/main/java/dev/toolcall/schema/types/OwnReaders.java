package dev.toolcall.schema.types;

import dev.toolcall.schema.kotlin.ValueClasses;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.BeanDeserializerBuilder;
import tools.jackson.databind.deser.ValueDeserializerModifier;

/**
 * Puts our readers in the place of Jackson's. One that the application has written stays.
 */
final class OwnReaders extends ValueDeserializerModifier {

	private final transient TypeModel model;

	OwnReaders(TypeModel model) {
		this.model = model;
	}

	@Override
	public BeanDeserializerBuilder updateBuilder(DeserializationConfig config, BeanDescription.Supplier bean,
			BeanDeserializerBuilder builder) {
		builder.setValueInstantiator(InitialValues.around(builder.getValueInstantiator()));
		return builder;
	}

	@Override
	public ValueDeserializer<?> modifyDeserializer(DeserializationConfig config, BeanDescription.Supplier bean,
			ValueDeserializer<?> deserializer) {
		boolean stock = deserializer.getClass().getName().startsWith("tools.jackson.");
		OwnReader reader = stock ? find(bean.getBeanClass()) : null;
		return (reader != null) ? reader : deserializer;
	}

	/** Goes by names first, so that no class of an absent library is loaded. */
	private @Nullable OwnReader find(Class<?> type) {
		if (type.getPackageName().equals("java.sql")) {
			return SqlTimes.find(type);
		}
		if (type.getPackageName().equals("org.springframework.data.domain")) {
			return PagingReader.find(type, this.model);
		}
		if (ValueClasses.isReadable(type)) {
			return new ConvertingReader((format) -> ValueClasses.content(type), ValueClasses.factory(type));
		}
		return KotlinObjectReader.find(type);
	}

}
