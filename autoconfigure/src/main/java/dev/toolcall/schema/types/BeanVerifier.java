package dev.toolcall.schema.types;

import java.util.List;
import java.util.function.Predicate;

import dev.toolcall.schema.json.Check;
import dev.toolcall.schema.shape.ObjectShape;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Has the validator judge a bean, with or without a {@code @Valid} that leads to it. If
 * the bean cannot be made, its good properties are judged one by one, so that the model
 * still hears of every problem.
 *
 * @param decoder makes the bean
 * @param members its properties
 * @param hidden tells those that the model cannot give, and so cannot correct
 */
record BeanVerifier(Decoder decoder, List<Member> members, Predicate<String> hidden) implements ObjectShape.Verifier {

	@Override
	public void verify(ObjectNode accepted, boolean complete, Check check) {
		BeanValidation validation = this.decoder.model().validation();
		if (complete) {
			Object bean = this.decoder.decode(accepted, check);
			if (bean != null) {
				validation.validate(bean, this::jsonName, check);
			}
			return;
		}
		for (Member member : this.members) {
			JsonNode json = accepted.get(member.jsonName());
			Object value = (json != null) ? member.decoder().probe(json) : null;
			if (value != null) {
				validation.validateValue(this.decoder.type().getRawClass(), member.javaName(), value, member.jsonName(),
						check);
			}
		}
	}

	private @Nullable String jsonName(String javaName) {
		String name = this.members.stream()
			.filter((member) -> member.javaName().equals(javaName))
			.map(Member::jsonName)
			.findFirst()
			.orElse(javaName);
		return this.hidden.test(name) ? null : name;
	}

	record Member(String javaName, String jsonName, Decoder decoder) {
	}

}
