package dev.toolcall.schema;

import java.math.BigDecimal;

import dev.toolcall.tool.ToolDefinitionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

import static dev.toolcall.schema.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

class RawSchemaTests {

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
			{'type': 'integer'}                                 | '3'       | 3
			{'type': 'integer'}                                 | 3.0       | 3
			{'type': 'number'}                                  | '2.5'     | 2.5
			{'type': 'boolean'}                                 | 'true'    | true
			{'type': 'string', 'enum': ['CELSIUS']}             | 'celsius' | 'CELSIUS'
			{'enum': [1, 'two', true]}                          | '1'       | 1
			{'enum': [1, '1']}                                  | '1'       | '1'
			{'type': 'array', 'items': {'type': 'integer'}}     | '[1.0]'   | [1]
			{'type': 'object', 'additionalProperties': {'type': 'integer'}} | '{\\'a\\': \\'1\\'}' | {'a': 1}
			{'type': ['string', 'integer']}                     | '3'       | '3'
			{'type': ['integer', 'null']}                       | null      | null
			{'type': 'string'}                                  | '[1]'     | '[1]'
			{'anyOf': [{'type': 'integer'}, {'type': 'null'}]}  | '3'       | 3
			{'anyOf': [{'type': 'integer'}, {'type': 'string'}]} | '3'      | '3'
			{'allOf': [{'$ref': '#/$defs/point'}]}              | {'x': '1'} | {'x': 1}
			{'oneOf': [{'$ref': '#/$defs/point'}, {'type': 'null'}]} | '{\\'x\\': 1.0}' | {'x': 1}
			{'type': 'string', 'format': 'own'}                 | 'a'       | 'a'
			{'type': 'number', 'multipleOf': 0.01}              | 19.99     | 19.99
			""")
	void plainMeaningsGetTheirProperSpelling(String schema, String value, String expected) {
		assertThat(tool(schema).call("raw", "{'v': " + value + "}")).isEqualTo(json("{'v': " + expected + "}"));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
			{'type': 'integer'}                  | 3.7          | v: must be of type integer, but was 3.7
			{'type': 'integer'}                  | 1.00000000000000000001 | v: must be of type integer
			{'type': 'integer'}                  | ''           | v: must be of type integer
			{'type': 'integer'}                  | true         | v: must be of type integer
			{'type': 'integer'}                  | null         | v: must be of type integer
			{'type': 'integer', 'minimum': 1}    | '0'          | v: must have a minimum value of 1
			{'type': 'integer', 'maximum': 9007199254740992} | 9007199254740993 | v: must have a maximum
			{'type': 'number', 'maximum': 1}     | 1.00000000000000000001 | v: must have a maximum
			{'type': 'string', 'format': 'date'} | '03/04/2026' | v: does not match the date
			{'enum': ['MB', 'mb']}               | 'Mb'         | v: must be one of "MB", "mb"
			{'type': 'integer'}                  | 1, 'v': 2    | v: is given twice
			{'$ref': '#/$defs/point'}            | {}           | v.x: is required and must be of type integer
			{'items': {'$ref': '#/$defs/point'}} | [{'x': 1, 'y': 1}] | v[0].y: is unknown (allowed here: x)
			""")
	void anythingElseIsRefused(String schema, String value, String message) {
		tool(schema).refusal("raw", "{'v': " + value + "}").contains(message);
	}

	@Test
	void anEmailAddressNeedsNoPublicDomain() {
		Fixture tool = Fixture.raw("{'properties': {'to': {'type': 'string', 'format': 'email'}}}");
		assertThat(tool.call("raw", "{'to': 'desk@plant.internal'}")).isEqualTo(json("{'to': 'desk@plant.internal'}"));
		tool.refusal("raw", "{'to': 'desk at plant'}").contains("to: ");
	}

	@Test
	void numbersArriveExactly() {
		JsonNode arguments = (JsonNode) tool("{}").call("raw", "{'v': [9007199254740993, 12345678901234567.890]}");
		assertThat(arguments.at("/v/0").longValue()).isEqualTo(9007199254740993L);
		assertThat(arguments.at("/v/1").decimalValue()).isEqualTo(new BigDecimal("12345678901234567.890"));
	}

	@Test
	void aDefaultIsNeitherCheckedNorFilledInAndNullIsLeftOut() {
		Fixture tool = Fixture.raw("{'type': 'object', 'properties': {'v': {'type': 'integer', 'default': 'none'}}}");
		assertThat(tool.call("raw", "")).isEqualTo(json("{}"));
		assertThat(tool.call("raw", "{'v': null}")).isEqualTo(json("{}"));
	}

	@Test
	void additionalPropertiesDecidesOnUnknownKeys() {
		assertThat(Fixture.raw("{'type': 'object'}").call("raw", "{'a': 1}")).isEqualTo(json("{'a': 1}"));
		Fixture.raw("{'type': 'object', 'additionalProperties': false}")
			.refusal("raw", "{'a': 1}")
			.contains("a: is unknown");
	}

	@Test
	void olderDraftsAreUnderstood() {
		Fixture tool = Fixture
			.raw("""
					{'$schema': 'http://json-schema.org/draft-07/schema#', 'type': 'object',
					 'properties': {'v': {'items': [{'$ref': '#/definitions/n'}]}}, 'definitions': {'n': {'type': 'integer'}}}""");
		assertThat(tool.call("raw", "{'v': ['1']}")).isEqualTo(json("{'v': [1]}"));
		tool.refusal("raw", "{'v': ['x']}").contains("v[0]");
	}

	@Test
	void anOlderDraftNeedNotBeNamed() {
		Fixture tool = Fixture
			.raw("{'properties': {'v': {'items': [{'type': 'integer', 'minimum': 0, 'exclusiveMinimum': true}]}}}");
		assertThat(tool.call("raw", "{'v': ['1']}")).isEqualTo(json("{'v': [1]}"));
		tool.refusal("raw", "{'v': [0]}").contains("v[0]");
	}

	@Test
	void workAndErrorsAreBounded() {
		String branch = "{'type': 'object', 'properties': {'op': {'const': '%s'}, 'v': {'$ref': '#/properties/v'}}}";
		Fixture tool = tool("{'oneOf': [" + branch.formatted("a") + ", " + branch.formatted("b") + "]}");
		assertThat(tool.call("raw", "{'op': 'a', 'v': ".repeat(8) + "{'op': 'b'}" + "}".repeat(8))).isNotNull();
		tool.refusal("raw", "{'op': 'a', 'v': ".repeat(60) + "{'op': 'b'}" + "}".repeat(60)).contains("2000000 steps");
		tool("{'items': {'type': 'string'}}").refusal("raw", "{'v': [" + "true,".repeat(999) + "true]}")
			.contains("v[99]: ", "and 900 more problems");
	}

	@Test
	void schemasWithTheSameIdStayApart() {
		String schema = "{'$id': 'urn:tool', 'properties': {'v': {'$ref': '#/$defs/v'}}, '$defs': {'v': {'type': '%s'}}}";
		Fixture first = Fixture.raw(schema.formatted("integer"));
		Fixture second = Fixture.raw(schema.formatted("boolean"));
		first.refusal("raw", "{'v': true}").contains("integer");
		second.refusal("raw", "{'v': 1}").contains("boolean");
	}

	@Test
	void aRefThatIsDataOrANameIsNoReference() {
		assertThat(Fixture.raw("{'properties': {'$ref': {'default': {'$ref': 'elsewhere.json'}}}}")
			.call("raw", "{'$ref': 1}")).isEqualTo(json("{'$ref': 1}"));
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
			{'type': 'object'                                      | not valid JSON
			``                                                     | no JSON object
			[]                                                     | JSON object
			{'type': 'string'}                                     | root has the type "string"
			{'properties': {'v': {'type': 'text'}}}                | /properties/v/type
			{'properties': []}                                     | /properties
			{'properties': {'v': {'pattern': '('}}}                | no valid JSON Schema
			{'properties': {'v': {}}, 'required': ['w']}           | requires "w"
			{'properties': {'v': {'$ref': 'other.json'}}}          | remote $ref
			{'properties': {'default': {'$ref': 'urn:other'}}}     | remote $ref
			{'properties': {'v': {'$ref': '#/$defs/none'}}}        | /$defs/none
			{'$defs': {'a': {'$ref': '#/$defs/a'}}, '$ref': '#/$defs/a'} | leads back to itself
			{'$schema': 'urn:own'}                                 | no draft of JSON Schema
			""")
	void aWrongSchemaIsRefusedWhenItIsBuilt(String schema, String message) {
		assertThatExceptionOfType(ToolDefinitionException.class).isThrownBy(() -> Fixture.raw(schema))
			.withMessageContaining("Tool 'raw'")
			.withMessageContaining(message);
	}

	private static Fixture tool(String property) {
		return Fixture.raw("""
				{'type': 'object', 'properties': {'v': %s}, 'required': ['v'], '$defs': {'point': {'type': 'object',
				 'properties': {'x': {'type': 'integer'}}, 'required': ['x'], 'additionalProperties': false}}}"""
			.formatted(property));
	}

}
