package dev.toolcall.schema;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.toolcall.tool.ToolParam;
import jakarta.validation.Constraint;
import jakarta.validation.ConstraintValidator;
import jakarta.validation.ConstraintValidatorContext;
import jakarta.validation.Payload;
import jakarta.validation.Valid;
import jakarta.validation.constraints.AssertTrue;
import jakarta.validation.constraints.DecimalMax;
import jakarta.validation.constraints.Digits;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.Future;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotEmpty;
import jakarta.validation.constraints.Pattern;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.Size;
import jakarta.validation.constraintvalidation.SupportedValidationTarget;
import jakarta.validation.constraintvalidation.ValidationTarget;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

import static dev.toolcall.schema.Fixture.json;
import static org.assertj.core.api.Assertions.assertThat;

class ConstraintTests {

	private final Fixture tools = Fixture.of(new Tools());

	@Test
	void constraintsAppearInTheSchema() {
		assertThat(this.tools.schema("stated").get("properties")).isEqualTo(json("""
				{'count': {'type': 'integer', 'minimum': 1, 'maximum': 10},
				 'price': {'type': 'number', 'exclusiveMinimum': 0, 'exclusiveMaximum': 9.5},
				 'code': {'type': 'string', 'minLength': 2, 'maxLength': 3, 'pattern': '^[A-Z]+$'},
				 'tags': {'type': 'array', 'items': {'type': 'string'}, 'minItems': 1, 'maxItems': 2},
				 'stock': {'type': 'object', 'additionalProperties': {'type': 'integer', 'minimum': 0}},
				 'page': {'type': 'integer', 'minimum': 1}}"""));
		assertThat(this.tools.schema("judged").get("properties")).isEqualTo(
				json("""
						{'mail': {'type': 'string', 'format': 'email'},
						 'day': {'type': 'string', 'format': 'date', 'description': 'Must be in the future.'},
						 'amount': {'type': 'number', 'description': 'Must have at most 3 digits before the point and 2 after.'},
						 'even': {'type': 'integer', 'maximum': 100}}"""));
	}

	@Test
	void valuesOnTheBoundsPass() {
		assertThat(this.tools.call("stated",
				"{'count': 10, 'price': 9.49, 'code': 'ABC', 'tags': ['abc', 'b'], 'stock': {'a': 0}}"))
			.isEqualTo("ran");
		assertThat(this.tools.call("judged", "{'mail': 'a@b.no', 'day': '2999-01-01', 'amount': 999.99, 'even': 100}"))
			.isEqualTo("ran");
	}

	@Test
	void everyBrokenConstraintIsListed() {
		this.tools
			.refusal("stated", "{'count': 0, 'price': 9.5, 'code': 'aBCD', 'tags': [], 'stock': {'a': -1}, 'page': 0}")
			.contains("count: must be greater than or equal to 1, but was 0", "price: must be less than 9.5",
					"code: must have at most 3 characters", "code: must match [A-Z]+", "tags: must not be empty",
					"stock.a: must be greater than or equal to 0", "page: must be greater");
	}

	@Test
	void theValidatorsFindingsAreListedBesideWrongTypes() {
		this.tools.refusal("judged", "{'mail': 'nobody', 'day': '2001-01-01', 'amount': 'much', 'even': 3}")
			.contains("mail: ", "day: ", "amount: must be a number", "even: must be even");
	}

	@Test
	void nestedObjectsAreCheckedWithOrWithoutValid() {
		String wrong = "[{'e_mail': 'a@b.no', 'age': 20}, {'e_mail': 'nobody', 'age': 20}, {'e_mail': 'no', 'age': 'x'}]";
		for (String tool : List.of("nested", "cascaded")) {
			this.tools.refusal(tool, "{'people': " + wrong + "}")
				.containsOnlyOnce("people[1].e_mail: ")
				.contains("people[2].e_mail: ", "people[2].age: must be an integer")
				.doesNotContain("people[0]");
		}
	}

	@Test
	void aConstraintsOwnMessageIsUsed() {
		this.tools.refusal("nested", "{'people': [{'e_mail': 'a@b.no', 'age': 3}]}")
			.isEqualTo("Invalid arguments. people[0].age: adults only, from 18.");
	}

	@Test
	void constraintsAcrossValuesAreEnforced() {
		this.tools.refusal("span", "{'from': 2, 'to': 1}").contains("to must follow from");
		this.tools.refusal("between", "{'from': 2, 'to': 1}").contains("must be in order");
		this.tools.refusal("between", "{'to': 1}")
			.isEqualTo(
					"Invalid arguments. from: is required and must be an integer from -2147483648 to 2147483647, but is missing.");
		assertThat(this.tools.call("between", "{'from': 1, 'to': 2}")).isEqualTo("ran");
	}

	@Test
	void constraintsOfAnInterfaceCountAndThoseOfOtherGroupsDoNot() {
		this.tools.refusal("declared", "{'count': 0}").contains("count: must be greater than 0");
		assertThat(this.tools.call("declared", "{'count': 50}")).isEqualTo("ran");
	}

	@Retention(RetentionPolicy.RUNTIME)
	@Constraint(validatedBy = EvenValidator.class)
	@Max(100)
	@interface Even {

		String message() default "must be even";

		Class<?>[] groups() default {};

		Class<? extends Payload>[] payload() default {};

	}

	public static class EvenValidator implements ConstraintValidator<Even, Integer> {

		@Override
		public boolean isValid(Integer value, ConstraintValidatorContext context) {
			return value % 2 == 0;
		}

	}

	@Retention(RetentionPolicy.RUNTIME)
	@Constraint(validatedBy = OrderValidator.class)
	@interface InOrder {

		String message() default "must be in order";

		Class<?>[] groups() default {};

		Class<? extends Payload>[] payload() default {};

	}

	@SupportedValidationTarget(ValidationTarget.PARAMETERS)
	public static class OrderValidator implements ConstraintValidator<InOrder, Object[]> {

		@Override
		public boolean isValid(Object[] values, ConstraintValidatorContext context) {
			return (Integer) values[0] < (Integer) values[1];
		}

	}

	record Person(@JsonProperty("e_mail") @Email String mail,
			@Min(value = 18, message = "adults only, from {value}") int age) {
	}

	record Span(int from, int to) {

		@AssertTrue(message = "to must follow from")
		boolean isOrdered() {
			return this.from < this.to;
		}

	}

	interface Api {

		Object declared(@Positive @Max(value = 5, groups = Api.class) int count);

	}

	static class Tools implements Api {

		public Object stated(@Min(1) @Max(10) int count,
				@Positive @DecimalMax(value = "9.5", inclusive = false) BigDecimal price,
				@NotBlank @Size(min = 2, max = 3) @Pattern(regexp = "[A-Z]+") String code,
				@NotEmpty @Size(max = 2) String[] tags, Map<String, @Min(0) Integer> stock,
				Optional<@Min(1) Integer> page) {
			return "ran";
		}

		public Object judged(@Email String mail, @Future LocalDate day,
				@Digits(integer = 3, fraction = 2) @Nullable BigDecimal amount, @Even int even) {
			return "ran";
		}

		public void nested(List<Person> people) {
		}

		public void cascaded(List<@Valid Person> people, @Email @Nullable String copy) {
		}

		public void span(@ToolParam(unwrap = true) Span span) {
		}

		@InOrder
		public Object between(Integer from, Integer to) {
			return "ran";
		}

		@Override
		public Object declared(int count) {
			return "ran";
		}

	}

}
