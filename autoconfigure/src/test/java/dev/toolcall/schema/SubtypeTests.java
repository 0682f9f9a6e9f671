package dev.toolcall.schema;

import java.util.List;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import org.junit.jupiter.api.Test;

import static dev.toolcall.schema.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;

class SubtypeTests {

	private final Fixture tools = Fixture.of(new Tools());

	@Test
	void eachSubtypeIsAChoiceWithItsTag() {
		assertThat(this.tools.schema("pay").at("/properties/value")).isEqualTo(json("""
				{'anyOf': [
				 {'type': 'object', 'additionalProperties': false, 'required': ['by', 'number'],
				  'properties': {'by': {'type': 'string', 'enum': ['card']}, 'number': {'type': 'string'}}},
				 {'type': 'object', 'additionalProperties': false, 'required': ['by'],
				  'properties': {'by': {'type': 'string', 'enum': ['cash']}}}]}"""));
		assertThat(this.tools.call("pay", "{'value': {'number': '1', 'by': 'CARD'}}")).isEqualTo(new Card("1"));
	}

	@Test
	void aWrongTagOrAnotherSubtypesPropertyIsRefused() {
		this.tools.refusal("pay", "{'value': {'by': 'cheque'}}")
			.contains("value.by: must be one of \"card\", \"cash\"");
		this.tools.refusal("pay", "{'value': {'number': '1'}}").contains("value.by", "is missing");
		this.tools.refusal("pay", "{'value': {'by': 'cash', 'number': '1'}}").contains("value.number: is unknown");
	}

	@Test
	void aSubtypeAloneNeedsNoTag() {
		assertThat(this.tools.call("card", "{'value': {'number': '1'}}")).isEqualTo(new Card("1"));
		assertThat(this.tools.call("literal", "{'value': {'value': 1}}")).isEqualTo(new Literal(1));
	}

	@Test
	void aSealedTypeNeedsNoAnnotations() {
		assertThat(this.tools.call("compute", "{'value': {'type': 'Sum', 'terms': [{'type': 'Literal', 'value': 1}]}}"))
			.isEqualTo(new Sum(List.of(new Literal(1))));
	}

	@Test
	void itsTagMayBeLeftOutOnlyWhereOneSubtypeFits() {
		assertThat(this.tools.call("compute", "{'value': {'value': 1}}")).isEqualTo(new Literal(1));
		this.tools.refusal("compute", "{'value': {'terms': []}}").contains("value.type: must be one of");
		assertThat(this.tools.schema("compute").at("/$defs/Expression").findValues("required"))
			.containsExactly(json("['value']"), json("['type', 'terms']"), json("['type', 'terms']"));
	}

	@Test
	void deductionAndWrappersWork() {
		assertThat(this.tools.call("deduce", "{'value': {'type': 'a'}}")).isEqualTo(new Typed("a"));
		assertThat(this.tools.call("wrap", "{'value': {'box': {'size': '2'}}}")).isEqualTo(new Box(2));
		this.tools.refusal("wrap", "{'value': {'size': 2}}").contains("only key is \"box\"");
	}

	@Test
	void aTagThatIsAClassNameReachesOnlyKnownSubtypes() {
		assertThat(this.tools.call("load", "{'value': {'@class': '" + Known.class.getName() + "'}}"))
			.isEqualTo(new Known());
		this.tools.refusal("load", "{'value': {'@class': '" + Unlisted.class.getName() + "'}}").contains("@class");
	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "by")
	@JsonSubTypes({ @JsonSubTypes.Type(value = Card.class, name = "card"), @JsonSubTypes.Type(Cash.class) })
	interface Payment {

	}

	record Card(String number) implements Payment {
	}

	@JsonTypeName("cash")
	record Cash() implements Payment {
	}

	sealed interface Expression {

	}

	sealed interface Operation extends Expression {

	}

	record Literal(int value) implements Expression {
	}

	record Sum(List<Expression> terms) implements Operation {
	}

	record Product(List<Expression> terms) implements Operation {
	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.DEDUCTION)
	sealed interface Deduced {

	}

	record Typed(String type) implements Deduced {
	}

	record Sized(int size) implements Deduced {
	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
	sealed interface Wrapped {

	}

	@JsonTypeName("box")
	record Box(int size) implements Wrapped {
	}

	@JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
	@JsonSubTypes({ @JsonSubTypes.Type(Known.class), @JsonSubTypes.Type(AlsoKnown.class) })
	interface Loaded {

	}

	record Known() implements Loaded {
	}

	record AlsoKnown() implements Loaded {
	}

	record Unlisted() implements Loaded {
	}

	static class Tools {

		public Object pay(Payment value) {
			return value;
		}

		public Object card(Card value) {
			return value;
		}

		public Object compute(Expression value) {
			return value;
		}

		public Object literal(Literal value) {
			return value;
		}

		public Object deduce(Deduced value) {
			return value;
		}

		public Object wrap(Wrapped value) {
			return value;
		}

		public Object load(Loaded value) {
			return value;
		}

	}

}
