package dev.toolcall.interop

import com.fasterxml.jackson.annotation.JsonCreator
import dev.toolcall.autoconfigure.ToolcallAutoConfiguration
import dev.toolcall.interop.Calls.json
import dev.toolcall.test.ScriptedModel
import dev.toolcall.tool.Tool
import dev.toolcall.tool.ToolError
import dev.toolcall.tool.ToolException
import dev.toolcall.tool.ToolRegistry
import jakarta.validation.constraints.Email
import jakarta.validation.constraints.Max
import jakarta.validation.constraints.NotBlank
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.springframework.aop.framework.ProxyFactory
import org.springframework.boot.autoconfigure.AutoConfigurations
import org.springframework.boot.test.context.runner.ApplicationContextRunner
import org.springframework.security.access.prepost.PreAuthorize
import java.util.function.Supplier
import kotlin.time.Duration

class KotlinArgumentTests {

	@Test
	fun aDataClassKeepsItsDefaultsAndANullableParameterIsOptional() {
		assertThat(tools.call("search", "{'search':{'word':'nut'}}")).isEqualTo("Search(word=nut, size=20) on null")
	}

	@Test
	fun aDefaultArgumentApplies() {
		assertThat(tools.schema("list")["required"]).isEqualTo(json("['word']"))
		assertThat(tools.call("list", "{'word':'a'}")).isEqualTo("a 5 10 all")
		assertThat(tools.call("list", "{'word':'a','count':0,'last':null}")).isEqualTo("a 0 0 all")
		assertThat(tools.call("list", "{'word':'a','count':'','last':1,'shelf':'x'}")).isEqualTo("a 5 1 x")
		tools.refusal("list", "{'word':'a','count':10,'shelf':' '}").contains("count: must", "shelf: must")
	}

	@Test
	fun aValidatorJudgesOnlyWhatWasGiven() {
		assertThat(tools.call("mail", "{}")).isEqualTo("desk@example.com 1")
		tools.refusal("mail", "{'to':'desk'}").contains("to: must be a well-formed")
	}

	@Test
	fun anInterfacesDefaultAppliesThroughEitherKindOfProxy() {
		for (classProxy in listOf(true, false)) {
			val seen = mutableListOf<Any?>()
			val proxy = ProxyFactory(Shelves()).apply {
				isProxyTargetClass = classProxy
				addAdvice(org.aopalliance.intercept.MethodInterceptor { seen.addAll(it.arguments); it.proceed() })
			}.proxy
			assertThat(Calls.of(proxy).call("top", "{}")).isEqualTo(3)
			assertThat(seen).containsExactly(3)
		}
	}

	@Test
	fun anArgumentThatARuleReadsMustBeGiven() {
		assertThat(tools.schema("refund")["required"]).isEqualTo(json("['amount']"))
	}

	@Test
	fun aValueClassIsItsContentAndItsFunctionHasItsOwnName() {
		assertThat(tools.schema("bySku")["properties"]).isEqualTo(json("{'sku':{'type':'string'},'count':{'type':'integer'}}"))
		assertThat(tools.call("bySku", "{'sku':'A-1'}")).isEqualTo("A-1 x2")
		assertThat(tools.call("boxed", "{'skus':['A-1'],'count':3,'gift':'A-2'}"))
			.isEqualTo("[Sku(code=A-1)] Count(number=3) Gift(sku=Sku(code=A-2))")
		assertThat(tools.call("line", "{'line':{'sku':'A-1'}}")).isEqualTo("Line(sku=Sku(code=A-1), count=Count(number=1))")
		assertThat(tools.call("restock", "{}")).isEqualTo("done")
	}

	@Test
	fun anOverrideUnderTheCompiledNameStillApplies() {
		val bySku = tools.registry().status().single { it.name() == "bySku" }.tool()
		ApplicationContextRunner().withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration::class.java))
			.withBean(ScriptedModel::class.java, Supplier { ScriptedModel.create() })
			.withPropertyValues("toolcall.tools.overrides.${bySku.method()!!.method().name}.approval=true")
			.run { context ->
				val registry = context.getBean(ToolRegistry::class.java).apply { register(bySku) }
				Calls(registry).failure("bySku", "{'sku':'A-1'}", ToolError.Type.PERMISSION_DENIED)
			}
	}

	@Test
	fun aValueClassChecksItsContentWhereverItStands() {
		tools.refusal("bySku", "{'sku':'x','count':0}").contains("sku: must be a valid Sku", "count: Order at least one")
		tools.refusal("boxed", "{'skus':['x'],'gift':'x'}").contains("skus[0]: must be a valid", "gift: must be a valid")
		tools.refusal("line", "{'line':{'sku':'x'}}").contains("line.sku: must be a valid Sku")
		assertThat(tools.call("code", "{'code':'ab'}")).isEqualTo("AB")
	}

	@Test
	fun kotlinsOwnValueClassesKeepTheirMeaning() {
		assertThat(tools.call("twice", "{'time':'PT45M'}")).hasToString("PT1H30M")
		assertThat(tools.call("unsigned", "{'number':4294967295}")).hasToString("4294967295")
		tools.refusal("unsigned", "{'number':-1}").contains("must be a valid UInt")
		assertThat(tools.call("attempt", "{'fail':false}")).isEqualTo("fine")
		tools.failure("attempt", "{'fail':true}", ToolError.Type.EXECUTION_ERROR).contains("Sold out")
	}

	@Test
	fun anObjectInASealedTypeIsItsTagAlone() {
		assertThat(tools.schema("ship").at("/\$defs/Way/anyOf/1/properties"))
			.isEqualTo(json("{'type':{'type':'string','enum':['Pickup']}}"))
		assertThat(tools.call("ship", "{'way':{'type':'Pickup'},'others':[{'type':'Pickup'},{'to':'Oslo'}]}"))
			.isEqualTo("true [Pickup, Courier(to=Oslo)]")
		tools.refusal("ship", "{'way':{'type':'Pickup','counter':2}}").contains("way.counter: is unknown")
	}

	@Test
	fun functionsThatOnlyTheCompilerTellsApartStillStart() {
		ApplicationContextRunner().withConfiguration(AutoConfigurations.of(ToolcallAutoConfiguration::class.java))
			.withBean(ScriptedModel::class.java, Supplier(ScriptedModel::create))
			.withBean(BySku::class.java)
			.withBean(ByText::class.java)
			.run { context ->
				val names = context.getBean(ToolRegistry::class.java).definitions().map { it.name() }
				assertThat(names.map { it.replace(Regex("-.{7}$"), "-hash") })
					.containsExactly("count", "count-hash", "find", "find-hash", "price")
			}
	}

	@Test
	fun aNameThatOnlyLooksAsIfItHadAHashIsKept() {
		assertThat(Calls.of(Dashed()).registry().definitions().map { it.name() })
			.containsExactly("get-balance", "get-weather")
	}

	class Dashed {
		fun `get-weather`(city: String) = city

		@JvmName("get-balance")
		fun balance() = 0
	}

	data class Search(val word: String, val size: Int = 20)

	@JvmInline
	value class Sku(val code: String) {
		init {
			require(code.startsWith("A-"))
		}
	}

	@JvmInline
	value class Count(val number: Int) {
		init {
			if (number < 1) throw ToolException("Order at least one")
		}
	}

	@JvmInline
	value class Gift(val sku: Sku)

	@JvmInline
	value class Code private constructor(val text: String) {
		companion object {
			@JvmStatic
			@JsonCreator
			fun of(text: String) = Code(text.uppercase())
		}
	}

	data class Line(val sku: Sku, val count: Count = Count(1))

	sealed interface Way {
		data class Courier(val to: String) : Way

		data object Pickup : Way {
			var counter = 1
		}
	}

	interface Ranked {
		fun top(count: Int = 3): Int
	}

	open class Shelves : Ranked {
		override fun top(count: Int) = count
	}

	class BySku {
		@Tool fun find(sku: Sku) = sku.code

		@Tool fun price(sku: Sku) = sku.code

		@Tool fun count(sku: Sku) = sku.code

		@Tool fun count(shelf: Int) = shelf
	}

	class ByText {
		@Tool fun find(text: String) = text
	}

	class Tools {
		fun search(search: Search, shelf: String?) = "$search on $shelf"

		fun list(word: String, @Max(9) count: Int = 5, last: Int? = count * 2, @NotBlank shelf: String = "all") =
			"$word $count $last $shelf"

		fun mail(@NotBlank @Email to: String = "desk@example.com", copies: Int = 1) = "$to $copies"

		@PreAuthorize("#amount <= 100")
		fun refund(amount: Int = 500, note: String = "") = "$amount $note"

		fun bySku(sku: Sku, count: Count = Count(2)) = "${sku.code} x${count.number}"

		fun boxed(skus: List<Sku>, count: Count?, gift: Gift) = "$skus $count $gift"

		fun line(line: Line) = line.toString()

		fun code(code: Code) = code

		internal fun restock() = "done"

		fun twice(time: Duration) = time * 2

		fun unsigned(number: UInt) = number

		fun attempt(fail: Boolean) = runCatching { if (fail) throw ToolException("Sold out") else "fine" }

		fun ship(way: Way, others: List<Way> = emptyList()) = "${way === Way.Pickup} $others"
	}

	companion object {
		private val tools by lazy { Calls.of(Tools()) }
	}

}
