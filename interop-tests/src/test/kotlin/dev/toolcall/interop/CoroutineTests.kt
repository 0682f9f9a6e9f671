package dev.toolcall.interop

import dev.toolcall.autoconfigure.ToolcallAutoConfiguration
import dev.toolcall.autoconfigure.ToolcallSecurityAutoConfiguration
import dev.toolcall.chat.ChatEvent
import dev.toolcall.chat.ChatOrchestrator
import dev.toolcall.test.ScriptedModel
import dev.toolcall.tool.Tool
import dev.toolcall.tool.ToolError
import dev.toolcall.tool.ToolException
import dev.toolcall.tool.ToolRegistry
import jakarta.validation.constraints.Email
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.launch
import kotlinx.coroutines.reactive.asFlow
import kotlinx.coroutines.reactor.ReactorContext
import kotlinx.coroutines.reactor.awaitSingle
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.Timeout
import org.slf4j.MDC
import org.springframework.aop.framework.ProxyFactory
import org.springframework.boot.autoconfigure.AutoConfigurations
import org.springframework.boot.jackson.autoconfigure.JacksonAutoConfiguration
import org.springframework.boot.test.context.runner.ApplicationContextRunner
import org.springframework.boot.validation.autoconfigure.ValidationAutoConfiguration
import org.springframework.security.access.prepost.PreAuthorize
import org.springframework.security.authentication.TestingAuthenticationToken
import org.springframework.security.authorization.method.AuthorizationManagerBeforeMethodInterceptor
import org.springframework.security.core.Authentication
import org.springframework.security.core.context.SecurityContext
import org.springframework.security.core.context.SecurityContextHolder
import org.springframework.security.core.context.SecurityContextImpl
import reactor.core.publisher.Mono
import reactor.core.scheduler.Schedulers
import reactor.util.context.Context
import java.time.Duration
import java.util.function.Supplier

@Timeout(30)
class CoroutineTests {

	private val desk = Desk()

	private val tools = Calls(ToolRegistry.create().apply { registerAnnotated(desk) })

	private val model = ScriptedModel.create()

	private val chat = ChatOrchestrator.builder(model, tools.registry()).build()

	@AfterEach
	fun signOut() {
		SecurityContextHolder.clearContext()
		MDC.clear()
	}

	@Test
	fun aSuspendToolTakesArgumentsDefaultsAndConstraints() {
		assertThat(tools.schema("mail")["properties"].propertyNames()).containsExactly("to", "copies")
		assertThat(tools.call("mail", "{'to':'a@example.com'}")).isEqualTo("a@example.com 2")
		tools.refusal("mail", "{'to':'a'}").contains("to: must be a well-formed")
	}

	@Test
	fun itMayReturnNothingNullOrAFlow() {
		val content = { name: String -> tools.registry().invoke(name, "{}").content() }
		assertThat(content("nothing")).isEqualTo(content("plainNothing"))
		assertThat(content("missing")).isEqualTo(content("plainMissing"))
		assertThat(tools.call("numbers", "{}")).isEqualTo(listOf(1, 2))
	}

	@Test
	fun itsFailuresAreThoseOfAnyTool() {
		tools.failure("fail", "{'late':false}", ToolError.Type.EXECUTION_ERROR).isEqualTo("Sold out")
		tools.failure("fail", "{'late':true}", ToolError.Type.EXECUTION_ERROR).isEqualTo("Sold out")
	}

	@Test
	fun itHasEachCallersContextOnEveryThreadAndMayBlock() {
		for (name in listOf("ann", "bob")) {
			signIn(name)
			assertThat(tools.call("who", "{}")).isEqualTo("$name/$name $name/$name true")
		}
		signOut()
		assertThat(tools.call("who", "{}")).isEqualTo("null/null null/null true")
	}

	@Test
	fun aProxysAdviceSeesTheCaller() {
		val proxy = ProxyFactory(Vault()).apply { addAdvisor(AuthorizationManagerBeforeMethodInterceptor.preAuthorize()) }
		val vault = Calls.of(proxy.proxy)
		signIn("ann")
		assertThat(vault.call("open", "{}")).isEqualTo("1 for ann")
		signIn("bob")
		vault.failure("open", "{}", ToolError.Type.PERMISSION_DENIED)
	}

	@Test
	fun inAnApplicationItsValidatorSecurityAndApprovalApply() {
		ApplicationContextRunner()
			.withConfiguration(AutoConfigurations.of(ValidationAutoConfiguration::class.java, JacksonAutoConfiguration::class.java,
				ToolcallAutoConfiguration::class.java, ToolcallSecurityAutoConfiguration::class.java))
			.withBean(ScriptedModel::class.java, Supplier { model })
			.withBean(Refunds::class.java)
			.run { context ->
				val chat = context.getBean(ChatOrchestrator::class.java)
				val refunds = Calls(context.getBean(ToolRegistry::class.java))
				signIn("ann")
				refunds.refusal("refund", "{'to':'a','amount':5}").contains("to: must be a well-formed")
				refunds.refusal("refund", "{}").contains("amount: is required")
				model.callTool("refund", """{"amount":500}""").callTool("refund", """{"amount":5}""").answer("Done.")
				val pending = chat.request().conversation("c").user("Refund.").call().pendingCalls().single()
				chat.request().conversation("c").approve(pending.id()).call()
				assertThat(model.toolResults().first()).contains("permission_denied")
				assertThat(model.toolResults().last()).contains("5 to desk@example.com by ann")
			}
	}

	@Test
	fun aTimeOutCancelsIt(): Unit = runBlocking {
		tools.failure("slow", "{}", ToolError.Type.TIMEOUT)
		desk.cancelled.await()
	}

	@Test
	fun cancellingTheCallersCoroutineCancelsIt(): Unit = runBlocking {
		model.callTool("hang", "{}")
		val job = launch { chat.request().user("Wait.").callAsync().awaitSingle() }
		desk.started.await()
		job.cancelAndJoin()
		desk.cancelled.await()
	}

	@Test
	fun aCoroutineCallsAndStreamsAsItsCaller(): Unit = runBlocking {
		signIn("ann")
		model.callTool("who", "{}").answer("Ann.").answer("Again.")
		assertThat(chat.request().user("Who?").callAsync().awaitSingle().text()).isEqualTo("Ann.")
		assertThat(model.toolResults().single()).contains("ann/ann")
		val events = chat.request().user("More.").stream().asFlow().toList()
		assertThat((events.last() as ChatEvent.Completed).result().text()).isEqualTo("Again.")
	}

	@Test
	fun theCallerMayComeFromTheCoroutinesReactorContext() {
		val bob = SecurityContextImpl(TestingAuthenticationToken("bob", ""))
		model.callTool("who", "{}").answer("Bob.")
		runBlocking(ReactorContext(Context.of(SecurityContext::class.java.name, bob))) {
			chat.request().user("Who?").callAsync().awaitSingle()
		}
		assertThat(model.toolResults().single()).contains("bob/null")
	}

	@Test
	fun aSuspendToolMayStartARunOfItsOwn() {
		signIn("ann")
		model.callTool("delegate", "{}").callTool("who", "{}")
		repeat(2) { model.answerWith { model.toolResults().last() } }
		assertThat(chat.request().user("Go.").withTools(Delegate(chat)).call().text()).contains("ann/ann")
	}

	@Test
	fun whatFollowsASuspendToolIsNotTakenForAPartOfIt() {
		var chain = Mono.just("")
		repeat(8) {
			model.callTool("nothing", "{}").answer("Done $it.")
			chain = chain.flatMap { chat.request().user("Go.").callAsync() }.map { result -> result.text() }
		}
		assertThat(chain.block()).isEqualTo("Done 7.")
	}

	private fun signIn(name: String) {
		SecurityContextHolder.setContext(SecurityContextHolder.createEmptyContext().apply {
			authentication = TestingAuthenticationToken(name, "", "ROLE_USER")
		})
		MDC.put("user", name)
	}

	class Desk {
		val started = CompletableDeferred<Unit>()

		val cancelled = CompletableDeferred<Unit>()

		@Tool
		suspend fun mail(@Email to: String, copies: Int = 2): String {
			delay(1)
			return "$to $copies"
		}

		@Tool suspend fun nothing() = delay(1)

		@Tool fun plainNothing() {}

		@Tool suspend fun missing(): String? = null

		@Tool fun plainMissing(): String? = null

		@Tool suspend fun numbers() = flowOf(1, 2)

		@Tool
		suspend fun fail(late: Boolean): String {
			if (late) delay(1)
			throw ToolException("Sold out")
		}

		@Tool
		suspend fun who(): String {
			val elsewhere = withContext(Dispatchers.Default) { caller() }
			Mono.delay(Duration.ofMillis(1)).awaitSingle()
			return "$elsewhere ${caller()} ${!Schedulers.isInNonBlockingThread()}"
		}

		@Tool(timeout = "500ms")
		suspend fun slow() = hang()

		@Tool
		suspend fun hang() {
			try {
				started.complete(Unit)
				awaitCancellation()
			}
			finally {
				cancelled.complete(Unit)
			}
		}

		private fun caller() = "${SecurityContextHolder.getContext().authentication?.name}/${MDC.get("user")}"
	}

	class Delegate(private val chat: ChatOrchestrator) {
		@Tool
		suspend fun delegate(): String {
			delay(1)
			return chat.request().user("Who?").callAsync().awaitSingle().text()
		}
	}

	class Refunds {
		@Tool(approval = true)
		@PreAuthorize("#amount <= 100")
		suspend fun refund(@Email to: String = "desk@example.com", amount: Int = 500, caller: Authentication): String {
			delay(1)
			return "$amount to $to by ${caller.name}"
		}
	}

	open class Vault {
		@PreAuthorize("authentication.name == 'ann'")
		open suspend fun open(door: Int = 1): String {
			delay(1)
			return "$door for ${SecurityContextHolder.getContext().authentication?.name}"
		}
	}

}
